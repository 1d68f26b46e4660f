//! Which rules a calculus has, what it calls them, and which are switched off.

use super::rule::{Effect, Fault, Rule, SLOTS};

pub(super) const OFF: u8 = 0;
pub(super) const ON: u8 = 1;
/// On, but with a side condition dropped: only then is a condition looked up by name.
pub(super) const LOOSENED: u8 = 2;

/// The rules and faults of one calculus. A rule that is not listed never applies.
#[derive(Clone)]
pub struct Rulebook {
    rules: Vec<(&'static str, &'static Rule)>,
    faults: Vec<&'static Fault>,
    pub(super) state: [u8; SLOTS],
    pub(super) is_switched: bool,
}

impl Rulebook {
    /// Lists these groups of rules, all switched on.
    pub fn of(groups: &[&[&'static Rule]]) -> Self {
        let empty =
            Rulebook { rules: Vec::new(), faults: Vec::new(), state: [OFF; SLOTS], is_switched: false };
        groups.iter().fold(empty, |book, group| book.and(group))
    }

    /// Lists more rules.
    pub fn and(mut self, rules: &[&'static Rule]) -> Self {
        rules.iter().for_each(|rule| self.list(rule));
        self
    }

    /// Leaves out rules that this calculus lacks, or has no use for.
    pub fn except(mut self, rules: &[&'static Rule]) -> Self {
        rules.iter().for_each(|rule| self.state[rule.slot.get()] = OFF);
        self.rules.retain(|(_, rule)| self.state[rule.slot.get()] != OFF);
        self
    }

    /// Gives shared rules the names that they have in this calculus's source.
    pub fn renaming(mut self, names: &[(&'static Rule, &'static str)]) -> Self {
        for &(rule, name) in names {
            let listed = self.rules.iter_mut().find(|listed| std::ptr::eq(listed.1, rule));
            listed.expect("only a listed rule is renamed").0 = name;
        }
        self
    }

    /// Lists faults, none of them planted.
    pub fn with_faults(mut self, faults: &[&'static Fault]) -> Self {
        faults.iter().for_each(|fault| fault.slot.assign(1));
        self.faults.extend(faults);
        self
    }

    fn list(&mut self, rule: &'static Rule) {
        rule.slot.assign(1 + rule.premises().len());
        self.state[rule.slot.get()] = ON;
        self.rules.push((rule.name(), rule));
    }

    /// Every listed rule under this calculus's name for it, dropped or not.
    pub fn rules(&self) -> &[(&'static str, &'static Rule)] {
        &self.rules
    }

    /// Every fault that can be planted.
    pub fn faults(&self) -> &[&'static Fault] {
        &self.faults
    }

    /// This calculus's name for a rule.
    pub fn name_of(&self, rule: &Rule) -> &'static str {
        let listed = self.rules.iter().find(|listed| std::ptr::eq(listed.1, rule));
        listed.map_or(rule.name(), |listed| listed.0)
    }

    /// Whether the rule can apply.
    pub fn has(&self, rule: &Rule) -> bool {
        self.state[rule.slot.get()] != OFF
    }

    /// Switches a rule off.
    pub fn drop_rule(&mut self, rule: &Rule) {
        self.is_switched = true;
        self.state[rule.slot.get()] = OFF;
    }

    /// Makes a side condition always hold.
    pub fn drop_condition(&mut self, rule: &Rule, condition: &str) {
        self.is_switched = true;
        if self.has(rule) {
            self.state[rule.slot.get()] = LOOSENED;
            self.state[rule.condition_slot(condition)] = LOOSENED;
        }
    }

    /// Plants a listed fault.
    pub fn plant(&mut self, fault: &Fault) {
        if std::mem::replace(&mut self.state[fault.slot.get()], ON) == ON {
            return;
        }
        match fault.effect {
            Effect::Asked => {}
            Effect::DropsRule(rule) => self.drop_rule(rule),
            Effect::DropsCondition(rule, condition) => self.drop_condition(rule, condition),
            Effect::AddsRule(rule) => self.list(rule),
        }
    }
}
