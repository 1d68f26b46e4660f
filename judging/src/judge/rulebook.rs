//! Which rules a calculus has, what it calls them, and which are switched off.

use std::borrow::Cow;

use super::{Fault, Rule};

/// A rule's number in its rulebook, and in every copy of that. Its premises have the numbers that follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleNumber(pub(super) u32);

impl RuleNumber {
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    /// The place of the premise at this position, from 0.
    #[inline(always)]
    pub(super) fn premise_index(self, position: usize) -> usize {
        self.index() + 1 + position
    }
}

/// A premise as on paper.
#[derive(Clone, Debug)]
pub struct Premise {
    /// What follows `RULE.` in `--without`. One with an empty name cannot be dropped.
    pub name: Cow<'static, str>,
    /// The formula.
    pub text: Cow<'static, str>,
}

/// A rule as one calculus lists it.
#[derive(Clone, Debug)]
pub struct ListedRule {
    /// Its number in the rulebook.
    pub number: RuleNumber,
    /// This calculus's name for it.
    pub name: Cow<'static, str>,
    /// Its premises, in order.
    pub premises: Vec<Premise>,
    /// Its conclusion as on paper.
    pub conclusion: Cow<'static, str>,
    /// `None` for a rule that was read at run time.
    pub(super) compiled: Option<&'static Rule>,
}

impl ListedRule {
    /// The premises that can be dropped, each with its position.
    pub fn conditions(&self) -> impl Iterator<Item = (usize, &Premise)> {
        self.premises.iter().enumerate().filter(|(_, premise)| !premise.name.is_empty())
    }

    fn is(&self, rule: &Rule) -> bool {
        self.compiled.is_some_and(|own| std::ptr::eq(own, rule))
    }
}

/// The rules and faults of one calculus. A rule that is not listed never applies.
#[derive(Clone, Default)]
pub struct Rulebook {
    rules: Vec<ListedRule>,
    faults: Vec<&'static Fault>,
    pub(super) planted: Vec<&'static Fault>,
    /// For the number of each rule and premise, whether it is dropped.
    pub(super) dropped: Vec<bool>,
    pub(super) is_switched: bool,
}

impl Rulebook {
    /// Lists these groups of rules, all switched on.
    pub fn of(groups: &[&[&'static Rule]]) -> Self {
        groups.iter().fold(Rulebook::default(), |book, group| book.and(group))
    }

    /// Lists more rules.
    pub fn and(mut self, rules: &[&'static Rule]) -> Self {
        rules.iter().for_each(|rule| self.add_compiled(rule));
        self
    }

    /// Leaves out rules that this calculus lacks, or has no use for.
    pub fn except(mut self, rules: &[&'static Rule]) -> Self {
        self.rules.retain(|listed| !rules.iter().any(|rule| listed.is(rule)));
        self
    }

    /// Gives shared rules the names that they have in this calculus's source.
    pub fn renaming(mut self, names: &[(&'static Rule, &'static str)]) -> Self {
        for &(rule, name) in names {
            let listed = self.rules.iter_mut().find(|listed| listed.is(rule));
            listed.expect("only a listed rule is renamed").name = name.into();
        }
        self
    }

    /// Lists faults, none of them planted.
    pub fn with_faults(mut self, faults: &[&'static Fault]) -> Self {
        self.faults.extend(faults);
        self
    }

    /// Lists a rule that was read at run time. Its premises are named `1`, `2` and so on.
    pub fn add(&mut self, name: String, premises: Vec<String>, conclusion: String) -> RuleNumber {
        let premise =
            |(at, text): (usize, String)| Premise { name: (at + 1).to_string().into(), text: text.into() };
        self.push(
            name.into(),
            premises.into_iter().enumerate().map(premise).collect(),
            conclusion.into(),
            None,
        )
    }

    fn add_compiled(&mut self, rule: &'static Rule) {
        if self.listed(rule).is_none() {
            let premises =
                rule.premises().iter().map(|&(name, text)| Premise { name: name.into(), text: text.into() });
            self.push(rule.name().into(), premises.collect(), rule.conclusion().into(), Some(rule));
        }
    }

    fn push(
        &mut self,
        name: Cow<'static, str>,
        premises: Vec<Premise>,
        conclusion: Cow<'static, str>,
        compiled: Option<&'static Rule>,
    ) -> RuleNumber {
        let number = RuleNumber(self.dropped.len() as u32);
        self.dropped.resize(number.premise_index(premises.len()), false);
        self.rules.push(ListedRule { number, name, premises, conclusion, compiled });
        number
    }

    /// Every listed rule, dropped or not.
    pub fn rules(&self) -> &[ListedRule] {
        &self.rules
    }

    /// The rules that are not dropped.
    pub fn rules_in_force(&self) -> impl Iterator<Item = &ListedRule> {
        self.rules.iter().filter(|rule| self.has(rule.number))
    }

    /// The listed rule with this number.
    pub fn rule(&self, number: RuleNumber) -> &ListedRule {
        &self.rules[self.rules.partition_point(|rule| rule.number < number)]
    }

    fn listed(&self, rule: &Rule) -> Option<&ListedRule> {
        self.rules.iter().find(|listed| listed.is(rule))
    }

    /// Every fault that can be planted.
    pub fn faults(&self) -> &[&'static Fault] {
        &self.faults
    }

    /// Whether the rule can apply.
    #[inline(always)]
    pub fn has(&self, rule: RuleNumber) -> bool {
        !self.dropped[rule.index()]
    }

    /// Whether the premise at this position, from 0, is dropped.
    #[inline(always)]
    pub fn is_dropped(&self, rule: RuleNumber, premise: usize) -> bool {
        self.dropped[rule.premise_index(premise)]
    }

    pub(super) fn is_replaced(&self, rule: &Rule) -> bool {
        self.planted
            .iter()
            .flat_map(|fault| fault.replaced_rules)
            .any(|&replaced| std::ptr::eq(replaced, rule))
    }

    /// Switches a rule off.
    pub fn drop_rule(&mut self, rule: RuleNumber) {
        self.is_switched = true;
        self.dropped[rule.index()] = true;
    }

    /// Makes the premise at this position, from 0, always hold.
    pub fn drop_premise(&mut self, rule: RuleNumber, premise: usize) {
        self.is_switched = true;
        self.dropped[rule.premise_index(premise)] = true;
    }

    /// Plants a listed fault.
    pub fn plant(&mut self, fault: &'static Fault) {
        let number = |book: &Rulebook, rule| book.listed(rule).expect("a fault changes a listed rule").number;
        self.planted.push(fault);
        if let Some(rule) = fault.dropped_rule {
            self.drop_rule(number(self, rule));
        }
        if let Some((rule, condition)) = fault.dropped_condition {
            let position = rule.position(condition).expect("a fault drops a declared condition");
            self.drop_premise(number(self, rule), position);
        }
        fault.added_rule.into_iter().for_each(|rule| self.add_compiled(rule));
    }
}
