//! A rule such as `E [ e ] --> E [ e' ]`, as one rule about the hole and a congruence for each production of `E`.
//! The context is then never built, and the premises are asked only on the way down.

use ott::{Definition, Formula, FunctionId, Pattern, Variable, VariableId};

use super::draft::{Draft, as_written, count_uses};
use super::lower::Lowering;
use super::plugs::{Lift, replaced};
use super::{Goal, Kind, Origin, RelationId};

type Premises = Vec<(Origin, Formula)>;

pub(super) struct Fusion {
    function: FunctionId,
    context: Pattern,
    /// What is in the first hole of the conclusion, and in the second.
    fillers: [Pattern; 2],
    /// The operands of the conclusion, with the two variables after the written ones for the plugged contexts.
    head: Vec<Pattern>,
    /// The premises about the context, and the others.
    outer: Premises,
    inner: Premises,
    /// The variables that occur both in the holes or the inner premises, and outside.
    shared: Vec<usize>,
}

/// Adds the plugs that stand under constructors alone, and under no binder.
fn collect_plugs<'p>(definition: &Definition, pattern: &'p Pattern, plugs: &mut Vec<&'p Pattern>) {
    let Pattern::Node(production, parts) = pattern else {
        return plugs.extend(definition.as_plug(pattern).map(|_| pattern));
    };
    let is_outside = |&(at, _): &(usize, _)| definition[*production].bindings.iter().all(|it| it.body != at);
    parts.iter().enumerate().filter(is_outside).for_each(|(_, part)| collect_plugs(definition, part, plugs));
}

/// The rule with `E [ e1 ]` for `e`, if it has the premise `e = E [ e1 ]`.
fn inlined(
    definition: &Definition,
    mut head: Vec<Pattern>,
    mut premises: Premises,
) -> (Vec<Pattern>, Premises) {
    let names_a_plug = |premise: &Formula| match premise {
        Formula::Equal(name @ Pattern::Variable(id), plug)
        | Formula::Equal(plug, name @ Pattern::Variable(id))
            if definition.as_plug(plug).is_some() && !plug.mentions(*id) =>
        {
            Some((name.clone(), plug.clone()))
        }
        _ => None,
    };
    while let Some((at, (name, plug))) =
        premises.iter().enumerate().find_map(|(at, it)| Some((at, names_a_plug(&it.1)?)))
    {
        premises.remove(at);
        head.iter_mut().for_each(|operand| *operand = replaced(operand, &name, &plug));
        premises.iter_mut().for_each(|it| it.1 = it.1.map(&mut |operand| replaced(operand, &name, &plug)));
    }
    (head, premises)
}

impl Fusion {
    /// `None` unless the conclusion plugs one context twice, and needs it for nothing else.
    pub fn of(
        definition: &Definition,
        variables: &[Variable],
        head: &[Pattern],
        premises: &Premises,
    ) -> Option<Fusion> {
        definition.functions.iter().find(|function| function.plug.is_some())?;
        let (written, premises) = inlined(definition, head.to_vec(), premises.clone());
        let mut plugs = Vec::new();
        written.iter().for_each(|operand| collect_plugs(definition, operand, &mut plugs));
        let &[first, second] = &plugs[..] else { return None };
        let ((function, context, one), (again, same, other)) =
            (definition.as_plug(first)?, definition.as_plug(second)?);
        let &Pattern::Variable(id) = context else { return None };
        let is_whole_sort = definition[function].operands.contains(&variables[id.index()].sort);
        (function == again && context == same && first != second && is_whole_sort).then_some(())?;
        let mut head = written.clone();
        for (plug, whole) in
            [first, second].into_iter().zip(as_written(&[variables.len(), variables.len() + 1]))
        {
            head.iter_mut().for_each(|operand| *operand = replaced(operand, plug, &whole));
        }
        let is_outer = |premise: &(Origin, Formula)| premise.1.operands().iter().any(|it| it.mentions(id));
        let (outer, inner): (Premises, Premises) = premises.into_iter().partition(is_outer);
        let uses = |patterns: &[Pattern], premises: &Premises| {
            let patterns = Formula::Judgment(ott::JudgmentId(0), patterns.to_vec());
            count_uses(
                variables.len() + 2,
                &Vec::from_iter(premises.iter().map(|it| &it.1).chain([&patterns])),
            )
        };
        let fillers = [one.clone(), other.clone()];
        let (inside, outside, in_head) =
            (uses(&fillers, &inner), uses(&head, &outer), uses(&head, &Vec::new()));
        let shared: Vec<usize> =
            (0..variables.len()).filter(|&at| inside[at] > 0 && outside[at] > 0).collect();
        // What a premise makes of the context is not known yet on the way down.
        let is_known = |&at: &usize| in_head[at] > 0 || one.mentions(VariableId(at as u32));
        let is_plain = outer.is_empty() || matches!(one, Pattern::Variable(_)) && shared.iter().all(is_known);
        (is_plain && inside[id.index()] + in_head[id.index()] == 0).then(|| Fusion {
            function,
            context: context.clone(),
            fillers,
            head,
            outer,
            inner,
            shared,
        })
    }
}

impl Lowering<'_> {
    pub(super) fn fuse(&mut self, judgment: RelationId, mut draft: Draft, fusion: Fusion) {
        let Fusion { function, context, fillers: [one, other], head, outer, inner, shared } = fusion;
        let mut hole = draft.clone();
        let operands = [as_written(&shared), vec![other, one]].concat();
        hole.quantify(self.definition, &operands, &inner.iter().map(|it| &it.1).collect::<Vec<_>>());
        self.premises(&mut hole, &inner);
        let operands = self.patterns(&mut hole, &operands);
        let sorts: Vec<_> = operands.iter().map(|operand| self.sort_of(&hole, operand)).collect();
        let base = self.declare(Kind::Formula, sorts.clone());
        self.finish(base, hole, operands);

        let (shows_context, sorts) = (!outer.is_empty(), sorts[..shared.len()].to_vec());
        let mut lift =
            Lift { base: Some(base), shared: sorts, shows_context, kind: Kind::Congruence, made: Vec::new() };
        let congruence = self.lifted(function, &mut lift);
        let whole = self.definition.carrier(self.definition[function].result);
        let [first, second] = [(); 2].map(|()| draft.variable(whole));
        let mut operands =
            self.patterns(&mut draft, as_written(&shared).iter().chain(shows_context.then_some(&context)));
        operands.extend([second, first]);
        draft.require(Goal::Call(congruence, operands));
        self.premises(&mut draft, &outer);
        draft.clause.around = draft.clause.rule.take();
        let head = self.patterns(&mut draft, &head);
        self.finish(judgment, draft, head);
    }
}
