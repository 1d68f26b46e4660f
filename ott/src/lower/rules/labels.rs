//! Labels that share the metavariable of variables.
//!
//! Rules carry a name from place to place. If they never carry it to a binder or a variable, it is a label.

use std::collections::{BTreeMap, BTreeSet};

use super::flow::{Flow, Place, clauses, edges, key_places};
use crate::lower::state::Lowering;
use crate::syntax::{Element, Meaning};
use crate::{ProductionId, SortId, SortKind, VariableId};

/// The places of labels.
fn label_places(lowering: &Lowering) -> BTreeSet<Place> {
    let definition = &lowering.definition;
    let mut neighbours: BTreeMap<Place, Vec<Place>> = BTreeMap::new();
    for (one, other) in edges(definition) {
        neighbours.entry(one).or_default().push(other);
        neighbours.entry(other).or_default().push(one);
    }
    let reached = |mut open: Vec<Place>| {
        let mut found = BTreeSet::new();
        while let Some(place) = open.pop() {
            if found.insert(place) {
                open.extend(neighbours.get(&place).into_iter().flatten());
            }
        }
        found
    };
    let initial = |id: ProductionId, at: usize| {
        lowering.syntax[lowering.syntax.form_of(id)].operand_names[at].chars().next()
    };
    let keys: Vec<Place> =
        lowering.sort_ids().flat_map(|sort| key_places(definition, sort)).map(|key| key.0).collect();
    let is_variable = |place: &Place| match *place {
        Place::Production(id, at) => {
            let SortKind::Name { variables } = &definition[definition[id].operands[at]].kind else {
                return true;
            };
            // Names that are never terms, as in the pi calculus, are names wherever they stand.
            variables.is_empty()
                || variables.contains(&id)
                || definition
                    .collectors
                    .iter()
                    .any(|it| it.parts_of(id).iter().any(|part| part.operand == at))
                || definition[id].bindings.iter().any(|binding| binding.name == at)
                || keys.contains(place)
                    && variables.iter().any(|&variable| initial(variable, 0) == initial(id, at))
        }
        other => other == Place::Variable,
    };
    let variables = reached(neighbours.keys().copied().filter(is_variable).collect());
    let is_label = |place: &Place| matches!(place, Place::Production(..)) && !variables.contains(place);
    reached(neighbours.keys().copied().filter(is_label).collect())
}

impl Lowering<'_> {
    pub(super) fn notice_labels(&mut self) {
        for place in label_places(self) {
            if let Place::Production(id, at) = place {
                self.noticed.labelling.insert(self.definition[id].operands[at]);
            }
        }
    }

    /// Changes the operands of the forms that put them at these places.
    fn relabel_forms(&mut self, places: &BTreeSet<Place>, relabel: impl Fn(&mut SortId)) {
        for form in &mut self.syntax.forms {
            let mut flow = Flow {
                definition: &self.definition,
                clause: 0,
                sorts: form.operand_sorts(),
                edges: Vec::new(),
            };
            match &form.meaning {
                Meaning::Term(template) => flow.pattern(template),
                Meaning::Formula(template) => flow.formula(template),
                _ => {}
            }
            let positions: Vec<usize> = form.operand_positions().collect();
            for (local, _) in flow.edges.into_iter().filter(|(_, place)| places.contains(place)) {
                let Place::Local(_, operand) = local else { continue };
                let mut sort = flow.sorts[operand.index()];
                relabel(&mut sort);
                form.elements[positions[operand.index()]] = Element::Operand(sort.0);
            }
        }
    }

    /// Moves the labels to the sorts that were set aside for them. No line can be parsed after this.
    pub fn separate_labels(&mut self) {
        if self.label_sorts.is_empty() {
            return;
        }
        let (places, label_sorts) = (label_places(self), self.label_sorts.clone());
        let relabel = |sort: &mut SortId| {
            *sort = label_sorts.iter().find(|(names, _)| names == sort).map_or(*sort, |pair| pair.1)
        };
        self.relabel_forms(&places, relabel);
        for (clause, variables) in (1..).zip(clauses(&mut self.definition)) {
            for (id, variable) in (0..).map(VariableId).zip(variables) {
                if places.contains(&Place::Local(clause, id)) {
                    relabel(&mut variable.sort);
                }
            }
        }
        for &place in &places {
            match place {
                Place::Judgment(id, at) => relabel(&mut self.definition.judgments[id.index()].operands[at]),
                Place::Function(id, at) => relabel(&mut self.definition.functions[id.index()].operands[at]),
                Place::Production(id, at) => self.relabel_production(id, at, relabel),
                Place::Variable | Place::Local(..) => {}
            }
        }
    }

    fn relabel_production(&mut self, id: ProductionId, at: usize, relabel: impl Fn(&mut SortId)) {
        let names = self.definition[id].operands[at];
        relabel(&mut self.definition.productions[id.index()].operands[at]);
        let (labels, form) = (self.definition[id].operands[at], self.syntax.form_of(id));
        if labels == names {
            return;
        }
        for sort in &mut self.definition.sorts {
            if let SortKind::Subrule { members, .. } = &mut sort.kind {
                members
                    .iter_mut()
                    .filter(|member| member.production == id)
                    .for_each(|member| member.operands[at] = labels);
            }
        }
        let written = self.syntax[form].operand_names[at].clone();
        self.assume(form, &format!("has a label for `{written}`, since no rule takes that for a variable"));
        let roots = self.definition[names].roots.iter().filter(|root| written.starts_with(*root));
        let root = roots.max_by_key(|root| root.len()).cloned().unwrap_or(written);
        let labels = &mut self.definition.sorts[labels.index()];
        if !labels.roots.contains(&root) {
            labels.roots.push(root);
            labels.name.clone_from(&labels.roots[0]);
        }
    }
}
