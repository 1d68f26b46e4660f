//! Which plans of a procedure can match, told by the outermost constructor of each input.

use super::{Instruction, Plan};
use crate::{Store, Term};

/// A set of plans is a word of bits, so there is a group for each 64 of them.
#[derive(Debug, Default)]
pub(crate) struct RuleIndex {
    pub first: Group,
    pub rest: Vec<Group>,
}

#[derive(Debug, Default)]
pub(crate) struct Group {
    all: u64,
    /// The plans that ask other judgments. The others are cheaper to run than to look up.
    pub calling: u64,
    /// The plans that ask nothing but what the filters test, and have no output.
    pub outright: u64,
    filters: Vec<Filter>,
}

#[derive(Debug)]
struct Filter {
    input: usize,
    lowest_head: u32,
    by_head: Vec<u64>,
    /// The plans that take any term.
    otherwise: u64,
}

impl RuleIndex {
    pub fn of(plans: &[Plan], inputs: usize) -> Self {
        let group = |plans: &[Plan]| Group {
            all: set_of(plans, |_| true),
            calling: set_of(plans, |plan| plan.callees().next().is_some()),
            outright: set_of(plans, |plan| is_outright(plan, inputs)),
            filters: (0..inputs).filter_map(|input| Filter::of(plans, input)).collect(),
        };
        let mut groups = plans.chunks(64).map(group);
        RuleIndex { first: groups.next().unwrap_or_default(), rest: groups.collect() }
    }
}

impl Group {
    #[inline(always)]
    pub fn candidates(&self, store: &Store, inputs: &[Term]) -> u64 {
        self.filters.iter().fold(self.all, |plans, filter| {
            let at = store.head(inputs[filter.input]).wrapping_sub(filter.lowest_head);
            plans & filter.by_head.get(at as usize).copied().unwrap_or(filter.otherwise)
        })
    }
}

impl Filter {
    fn of(plans: &[Plan], input: usize) -> Option<Filter> {
        let head = |plan: &Plan| {
            plan.instructions[..plan.matching].iter().find_map(|instruction| match *instruction {
                Instruction::Unpack { term, production, .. } if term as usize == input => Some(production.0),
                _ => None,
            })
        };
        let heads = plans.iter().filter_map(head).min()?..=plans.iter().filter_map(head).max()?;
        Some(Filter {
            input,
            lowest_head: *heads.start(),
            by_head: heads
                .map(|found| set_of(plans, |plan| head(plan).is_none_or(|own| own == found)))
                .collect(),
            otherwise: set_of(plans, |plan| head(plan).is_none()),
        })
    }
}

fn is_outright(plan: &Plan, inputs: usize) -> bool {
    let (matching, rest) = plan.instructions.split_at(plan.matching);
    let is_filtered =
        |it: &Instruction| matches!(*it, Instruction::Unpack { term, .. } if (term as usize) < inputs);
    matching.iter().all(is_filtered)
        && matches!(rest, [Instruction::Conclude { outputs }] if outputs.is_empty())
}

fn set_of(plans: &[Plan], belongs: impl Fn(&Plan) -> bool) -> u64 {
    plans.iter().enumerate().map(|(bit, plan)| u64::from(belongs(plan)) << bit).sum()
}
