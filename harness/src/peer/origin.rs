//! The origin of another program's failure. It is stored as text: what went wrong, and after a colon the lines of its
//! error or the step to blame.

use super::Forms;

const STEP: &str = ": in a step of ";
const LINES: &str = "; ";

pub struct Origin<'a>(pub &'a str);

impl Origin<'_> {
    pub fn at_step(what: &str, rules: &str) -> String {
        format!("{what}{STEP}{rules}")
    }

    pub(super) fn with_lines(what: &str, lines: &[String]) -> String {
        if lines.is_empty() { what.to_owned() } else { format!("{what}: {}", lines.join(LINES)) }
    }

    /// The rule to blame, if a step is. Another failure is the same bug if its own step uses that rule.
    pub fn culprit(&self) -> Option<Forms> {
        self.0.split_once(STEP).map(|(_, rules)| Forms::of_rules(rules.rsplit(' ').take(1)))
    }

    /// Whether another is the same, but perhaps for further lines of its error. A larger term often adds some.
    pub fn is_within(&self, other: &str) -> bool {
        let both = self.0.rsplit_once(": ").zip(other.rsplit_once(": "));
        self.0 == other
            || both.is_some_and(|((what, some), (other, all))| {
                what == other && some.split(LINES).all(|line| all.split(LINES).any(|known| known == line))
            })
    }
}
