//! Records of how a judgment was derived, kept only when someone asks.

/// A derivation of a typing or subtyping judgment.
#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    /// The last rule.
    pub rule: String,
    /// What it concludes.
    pub claim: String,
    /// The derivations of its premises.
    pub premises: Vec<Derivation>,
}

/// The reduction rules that gave one result.
#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    /// The last rule.
    pub rule: String,
    /// For a congruence rule, the position of the operand that its first premise reduces.
    pub inside: Option<usize>,
    /// The reductions among its premises.
    pub premises: Vec<Reason>,
}

impl Reason {
    /// The rules from the outside in, each once.
    pub fn rules(&self) -> Vec<&str> {
        let (mut rules, mut pending) = (Vec::new(), vec![self]);
        while let Some(reason) = pending.pop() {
            if !rules.contains(&reason.rule.as_str()) {
                rules.push(reason.rule.as_str());
            }
            pending.extend(reason.premises.iter().rev());
        }
        rules
    }

    /// The paths from the root of the term to what was contracted.
    pub fn redexes(&self) -> Vec<Vec<usize>> {
        let Some(first) = self.inside else {
            return vec![Vec::new()];
        };
        let mut paths = Vec::new();
        for (offset, premise) in self.premises.iter().enumerate() {
            for mut path in premise.redexes() {
                path.insert(0, first + offset);
                paths.push(path);
            }
        }
        paths
    }
}

/// A judgment that is being derived.
#[derive(Default)]
struct Frame {
    rule: String,
    premises: Vec<Derivation>,
    is_about_a_term: bool,
    /// The claim of the premise that failed last.
    failed: Option<String>,
    refusals: Vec<String>,
    /// Why a subterm has no type, which says more than anything at this level.
    blame: Option<String>,
}

#[derive(Default)]
pub(super) struct Recorder {
    /// Empty unless a derivation is wanted; its first frame collects the result.
    frames: Vec<Frame>,
    reductions: Vec<(String, Option<usize>, Vec<u32>)>,
}

impl Recorder {
    pub(super) fn for_derivations() -> Self {
        Recorder { frames: vec![Frame::default()], reductions: Vec::new() }
    }

    pub(super) fn wants_derivations(&self) -> bool {
        !self.frames.is_empty()
    }

    pub(super) fn open(&mut self) {
        self.frames.push(Frame::default());
    }

    pub(super) fn mark_as_about_a_term(&mut self) {
        if let Some(frame) = self.frames.last_mut() {
            frame.is_about_a_term = true;
        }
    }

    pub(super) fn conclude(&mut self, rule: &str) {
        if let Some(frame) = self.frames.last_mut() {
            frame.rule = rule.to_owned();
        }
    }

    pub(super) fn refuse(&mut self, rule: &str, condition: &str) {
        if let Some(frame) = self.frames.last_mut() {
            let instance = frame.failed.take().map(|claim| format!(", here {claim}"));
            frame.refusals.push(format!("{rule} needs {condition}{}", instance.unwrap_or_default()));
        }
    }

    pub(super) fn close(&mut self, claim: String, derived: bool) {
        let (Some(frame), Some(parent)) = (self.frames.pop(), self.frames.last_mut()) else {
            return;
        };
        if derived {
            parent.premises.push(Derivation { rule: frame.rule, claim, premises: frame.premises });
        } else if frame.is_about_a_term {
            let refusals = match frame.refusals.is_empty() {
                true => "no rule applies".to_owned(),
                false => frame.refusals.join("; "),
            };
            parent.blame = frame.blame.or_else(|| Some(format!("at `{claim}`, {refusals}")));
        } else {
            parent.failed = Some(claim);
        }
    }

    pub(super) fn into_derivation(mut self) -> Result<Derivation, String> {
        let mut root = self.frames.pop().unwrap_or_default();
        root.premises.pop().ok_or_else(|| root.blame.unwrap_or_else(|| "no rule applies".to_owned()))
    }

    pub(super) fn reduce(&mut self, rule: &str, inside: Option<usize>, premises: Vec<u32>) -> u32 {
        self.reductions.push((rule.to_owned(), inside, premises));
        self.reductions.len() as u32 - 1
    }

    pub(super) fn reason(&self, why: u32) -> Reason {
        let (rule, inside, premises) = &self.reductions[why as usize];
        Reason {
            rule: rule.clone(),
            inside: *inside,
            premises: premises.iter().map(|&why| self.reason(why)).collect(),
        }
    }
}
