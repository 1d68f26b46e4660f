//! How far the nearest derivation got, and which premise stopped it.

use std::fmt::{Display, Formatter, Result};

use judging::Derivation;
use judging::clipped;

use super::{Explainer, Question, read};
use crate::logic::Kind;
use crate::plan::Instruction;
use crate::solve::Attempt;
use crate::terms::Names;

/// Why a judgment has no derivation. It prints as one line, about the innermost term that is at fault.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rejection {
    /// The judgments that were tried, from the outside in. Each is the failing premise of the one before.
    /// It is empty if the engine gave up.
    pub path: Vec<Refusal>,
    /// The position in the path of the one that says the most.
    pub blamed: usize,
}

/// A judgment that has no derivation, and the rule that came nearest.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Refusal {
    /// The judgment, with `?` for its outputs.
    pub claim: String,
    /// The rule. `None` if the conclusion of no rule matches.
    pub rule: Option<String>,
    /// The derivations of the premises that held.
    pub met: Vec<Derivation>,
    /// The position, from 0, and the text of the premise that failed. `None` if the conclusion came out wrong.
    pub premise: Option<(usize, String)>,
    /// What became of that premise, such as "here Int <: Bool".
    pub instance: Option<String>,
    /// Whether all premises held, but a fresh name would be free in an output.
    pub is_escape: bool,
}

impl Display for Refusal {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match (&self.rule, &self.premise) {
            (None, _) => f.write_str("no rule applies")?,
            (Some(rule), Some((_, premise))) => write!(f, "{rule} needs {premise}")?,
            (Some(rule), None) if self.is_escape => write!(f, "{rule} does not apply")?,
            (Some(rule), None) => write!(f, "{rule} concludes something else")?,
        }
        self.instance.iter().try_for_each(|instance| write!(f, ", {}", clipped(instance, 300)))
    }
}

impl Display for Rejection {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self.path.get(self.blamed) {
            Some(refusal) => write!(f, "at `{}`, {refusal}", clipped(&refusal.claim, 300)),
            None => f.write_str("the rules could not tell"),
        }
    }
}

const LONGEST_PATH: usize = 10_000;

impl Explainer<'_> {
    pub fn rejection(&self) -> Rejection {
        if let Some(account) = &self.account {
            return account.rejection.clone();
        }
        let (mut names, mut path) = (self.names(), Vec::new());
        let mut asked: Vec<Question> = Vec::new();
        let mut next = Some(self.root.clone());
        while let Some(question) =
            next.take().filter(|question| !asked.contains(question) && asked.len() < LONGEST_PATH)
        {
            let claim = self.has_room().then(|| self.claim(&question, None, &mut names)).flatten();
            let (mut refusal, inner) = match self.nearest(&question) {
                Some(attempt) => self.refusal(&question, attempt, &names),
                None => (Refusal::default(), None),
            };
            match claim {
                Some(claim) if matches!(self.kind(&question), Kind::Judgment(_)) => {
                    path.push((question.clone(), Refusal { claim, ..refusal }));
                }
                // A line that fails by itself, such as an equation, has no judgment to show.
                _ if path.is_empty() && inner.as_ref().is_none_or(|inner| !self.has_rules(inner)) => {
                    let clause =
                        &self.program.logic().relations[self.program.mode(question.0).relation].clauses[0];
                    refusal.claim = clause.title.replace('`', "");
                    refusal.rule = Some("it".to_owned());
                    refusal.premise.get_or_insert((0, "a formula that does not hold".to_owned()));
                    path.push((question.clone(), refusal));
                }
                _ => {}
            }
            asked.push(question);
            next = inner.filter(|inner| self.has_rules(inner));
        }
        // The fault is with the innermost judgment that is about the same sorts of things as the outermost.
        let sorts = |question: &Question| {
            &self.program.logic().relations[self.program.mode(question.0).relation].operands
        };
        let is_tree =
            |sort: &&ott::SortId| crate::plan::constants(self.program.definition(), **sort).is_none();
        let is_alike = |(question, _): &(Question, Refusal)| {
            sorts(&path[0].0).iter().filter(is_tree).all(|sort| sorts(question).contains(sort))
        };
        let blamed = path.iter().rposition(is_alike).unwrap_or(0);
        Rejection { path: path.into_iter().map(|(_, refusal)| refusal).collect(), blamed }
    }

    fn has_rules(&self, question: &Question) -> bool {
        matches!(self.kind(question), Kind::Judgment(_) | Kind::Formula | Kind::Walk(_))
    }

    /// The attempt that met the most premises, and of those the first.
    fn nearest(&self, question: &Question) -> Option<&Attempt> {
        let progress = |attempt: &&Attempt| {
            let premises = &self.plan(question, attempt).premises[..=attempt.reached];
            premises.chunk_by(|one, other| one == other).filter(|run| run[0].is_some()).count()
        };
        self.record.failed.get(question)?.iter().rev().max_by_key(progress)
    }

    /// What stopped an attempt, and the question that had no answer if it was that.
    fn refusal(&self, question: &Question, attempt: &Attempt, names: &Names) -> (Refusal, Option<Question>) {
        let (plan, definition) = (self.plan(question, attempt), self.program.definition());
        let premise = plan.premises[attempt.reached];
        let claim = |question: &Question, outputs| self.claim(question, outputs, &mut names.clone());
        let show = |register: &u32| {
            definition.print_term(&names.clone().tree(attempt.registers[*register as usize]))
        };
        let mut met = self.met(question, attempt);
        let same_premise =
            (0..attempt.reached).rev().take_while(|&at| premise.is_some() && plan.premises[at] == premise);
        let answered = same_premise.into_iter().find_map(|at| self.call_at(plan, attempt, at));
        let (instance, inner) = match (&plan.instructions[attempt.reached], answered) {
            (Instruction::Call { procedure, inputs, .. }, _) => {
                let inner = (*procedure, read(attempt, inputs.all.iter().copied()));
                (claim(&inner, None).map(|claim| format!("here {claim}")), Some(inner))
            }
            (Instruction::Refute { procedure, inputs }, _) => {
                let inner = (*procedure, read(attempt, inputs.all.iter().copied()));
                (claim(&inner, None).map(|claim| format!("but {claim}")), None)
            }
            (Instruction::Confine { name, term }, _) => {
                let mut names = names.clone();
                let [term, name] = [term, name]
                    .map(|&at| definition.print_term(&names.tree(attempt.registers[at as usize])));
                (Some(format!("since the bound name `{name}` would escape in `{term}`")), None)
            }
            (_, Some(fact)) if self.has_rules(&fact.question) => {
                met.retain(|other| other.question != fact.question);
                (claim(&fact.question, Some(&fact.used)).map(|claim| format!("but {claim}")), None)
            }
            (Instruction::Compare { left, right, equal }, _) => {
                let relation = if *equal { "differs from" } else { "is" };
                (Some(format!("but `{}` {relation} `{}`", show(left), show(right))), None)
            }
            _ => (None, None),
        };
        let text = |position: usize| self.clause(question, attempt).lines[position].clone();
        let mut met: Vec<Derivation> = met.iter().flat_map(|fact| self.derive(fact, names)).collect();
        let rule = plan.rule.map(|rule| definition[rule].name.clone());
        // What stopped a walk is the premise of one item, after those of the items before it.
        let walk =
            inner.as_ref().filter(|inner| *inner != question && matches!(self.kind(inner), Kind::Walk(_)));
        if let Some((walk, attempt)) = walk.and_then(|walk| Some((walk, self.nearest(walk)?))) {
            let (mut item, inner) = self.refusal(walk, attempt, names);
            met.append(&mut item.met);
            let premise = item.premise.or_else(|| Some((premise?, text(premise?))));
            return (Refusal { rule, met, premise, ..item }, inner);
        }
        let refusal = Refusal {
            claim: String::new(),
            rule,
            met,
            premise: premise.map(|position| (position, text(position))),
            instance,
            is_escape: matches!(plan.instructions[attempt.reached], Instruction::Confine { .. }),
        };
        (refusal, inner)
    }
}
