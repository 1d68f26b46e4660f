//! Which plans of a procedure can match, told by the outermost constructors of two inputs.

use super::{FEW_INPUTS, Instruction, Plan};
use crate::Term;

/// A set of plans is a word of bits, so there is a group for each 64 of them.
#[derive(Debug)]
pub(crate) struct RuleIndex {
    pub first: Group,
    pub rest: Vec<Group>,
}

#[derive(Debug)]
pub(crate) struct Group {
    /// The plans that ask other judgments. The others are cheaper to run than to look up.
    pub calling: u64,
    /// The plans that ask nothing but what the index tests, and have no output.
    pub outright: u64,
    /// The same, but they have one output, such as `Int`: a constant, perhaps inside constructors of one operand.
    pub constant: u64,
    /// The inputs that the most plans take apart.
    inputs: [usize; 2],
    /// For each of those and each tag, the plans that take a term with that tag there.
    by_tag: Box<[[u64; 256]; 2]>,
}

impl RuleIndex {
    pub fn of(plans: &[Plan], inputs: usize) -> Self {
        let mut groups = plans.chunks(64).map(|plans| Group::of(plans, inputs));
        RuleIndex { first: groups.next().unwrap_or_else(|| Group::of(&[], 0)), rest: groups.collect() }
    }
}

impl Group {
    fn of(plans: &[Plan], count: usize) -> Group {
        let mut inputs: [usize; FEW_INPUTS] = std::array::from_fn(|input| input);
        let tag = |plan: &Plan, input: usize| tag_at(plan, input).filter(|_| input < count);
        inputs.sort_by_key(|&input| plans.iter().filter(|plan| tag(plan, input).is_none()).count());
        let inputs = [inputs[0], inputs[1]];
        let by_tag = inputs.map(|input| {
            let mut by_tag = [set_of(plans, |plan| tag(plan, input).is_none()); 256];
            for (bit, plan) in plans.iter().enumerate() {
                tag(plan, input).into_iter().for_each(|tag| by_tag[usize::from(tag)] |= 1 << bit);
            }
            by_tag
        });
        let is_tested = |instruction: &Instruction| {
            matches!(*instruction, Instruction::Unpack { term, production, .. }
                if (term as usize) < count && inputs.contains(&(term as usize)) && Term::tag_of(production.0) != 0)
        };
        let rest = |plan| {
            let Plan { instructions, matching, .. }: &Plan = plan;
            Some(&instructions[*matching..]).filter(|_| instructions[..*matching].iter().all(is_tested))
        };
        let outright = set_of(
            plans,
            |plan| matches!(rest(plan), Some([Instruction::Conclude { outputs }]) if outputs.is_empty()),
        );
        let constant = set_of(plans, |plan| rest(plan).is_some_and(gives_a_constant));
        let calling = set_of(plans, |plan| plan.callees().next().is_some());
        Group { calling, outright, constant, inputs, by_tag: Box::new(by_tag) }
    }

    #[inline(always)]
    pub fn candidates(&self, inputs: [Term; FEW_INPUTS]) -> u64 {
        let tag = |at: usize| usize::from(inputs[self.inputs[at] % FEW_INPUTS].tag());
        self.by_tag[0][tag(0)] & self.by_tag[1][tag(1)]
    }
}

/// The tag that the conclusion asks of an input.
fn tag_at(plan: &Plan, input: usize) -> Option<u8> {
    plan.instructions[..plan.matching].iter().find_map(|instruction| match *instruction {
        Instruction::Unpack { term, production, .. } if term as usize == input => {
            Some(Term::tag_of(production.0))
        }
        _ => None,
    })
}

fn gives_a_constant(instructions: &[Instruction]) -> bool {
    let [Instruction::Constant { to, .. }, wrapping @ .., Instruction::Conclude { outputs }] = instructions
    else {
        return false;
    };
    let wrap = |inner, instruction: &Instruction| match instruction {
        Instruction::Make { to, operands, .. } if **operands == [inner] => Some(*to),
        _ => None,
    };
    wrapping.iter().try_fold(*to, wrap).is_some_and(|outermost| **outputs == [outermost])
}

fn set_of<'p>(plans: &'p [Plan], belongs: impl Fn(&'p Plan) -> bool) -> u64 {
    plans.iter().enumerate().map(|(bit, plan)| u64::from(belongs(plan)) << bit).sum()
}
