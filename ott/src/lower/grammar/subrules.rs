//! Subrules, such as the values among the terms.

use crate::files::ast::Text;
use crate::lower::state::Lowering;

use crate::syntax::{Element, FormId, Meaning, Refusal};
use crate::{Diagnostic, Member, Pattern, SortId, SortKind, limits, suggest};

impl Lowering<'_> {
    fn nonterminal(&mut self, root: &Text) -> Option<SortId> {
        let sort = self.sort_named(&root.text).filter(|&sort| self.is_nonterminal(sort));
        if sort.is_none() && self.errors.len() < limits::ERRORS {
            let mut error = Diagnostic::error(root.span, format!("`{}` is not a nonterminal", root.text));
            let other = suggest::closest(&root.text, self.roots.categories.keys().map(String::as_str));
            error.help.extend(other.map(|other| format!("did you mean `{other}`?")));
            self.errors.push(error);
        }
        sort
    }

    pub fn order_subrules(&mut self) {
        let files = self.files;
        files.context_rules.iter().flatten().for_each(|root| _ = self.nonterminal(root));
        self.larger = vec![Vec::new(); self.definition.sorts.len()];
        for (index, (smaller_root, larger_root)) in files.subrules.iter().enumerate() {
            let (Some(smaller), Some(larger)) =
                (self.nonterminal(smaller_root), self.nonterminal(larger_root))
            else {
                continue;
            };
            if index == limits::SUBRULES {
                self.errors.push(Diagnostic::error(
                    smaller_root.span,
                    format!("this is past the limit of {index} subrules"),
                ));
                break;
            } else if self.is_within(larger, smaller) {
                let message = format!("the subrules make `{}` a part of itself", smaller_root.text);
                self.errors.push(Diagnostic::error(smaller_root.span, message).help("remove this line"));
                continue;
            }
            let above = [&[larger], &self.larger[larger.index()][..]].concat();
            for sort in self.sort_ids().filter(|&sort| self.is_within(sort, smaller)).collect::<Vec<_>>() {
                let list = &mut self.larger[sort.index()];
                list.extend(&above);
                list.sort();
                list.dedup();
            }
        }
        for sort in self.sort_ids() {
            let mut tops = self.larger[sort.index()].iter().filter(|top| self.larger[top.index()].is_empty());
            let Some(&of) = tops.next() else { continue };
            if let Some(&other) = tops.next() {
                let [sort, of, other] = [sort, of, other].map(|sort| &self.definition[sort]);
                let message =
                    format!("`{}` is a subrule of both `{}` and `{}`", sort.name, of.name, other.name);
                self.errors.push(
                    Diagnostic::error(sort.span, message).help("make one of those a subrule of the other"),
                );
            }
            self.definition.sorts[sort.index()].kind = SortKind::Subrule { of, members: Vec::new() };
        }
    }

    /// The form is the other with the same or smaller operands.
    pub fn specializes(&self, form: FormId, other: FormId) -> bool {
        let (own, others) = (&self.syntax[form].elements, &self.syntax[other].elements);
        own.len() == others.len()
            && own.iter().zip(others).all(|pair| match pair {
                (own, other) if own == other => true,
                (&Element::Operand(own), &Element::Operand(other)) => {
                    own < self.syntax.sorts && self.is_within(SortId(own), SortId(other))
                }
                _ => false,
            })
    }

    /// Finds, for each production of a subrule, the constructor that it is.
    pub fn place_subrules(&mut self) {
        let mut members = vec![Vec::new(); self.definition.sorts.len()];
        let mut included = Vec::new();
        for id in self.syntax.form_ids().filter(|&id| self.is_constructor(id)).collect::<Vec<_>>() {
            let form = &self.syntax[id];
            let (sort, operands) = (SortId(form.category), form.operand_sorts());
            let carrier = self.definition.carrier(sort);
            let mut same: Vec<&Meaning> = (self.syntax.form_ids())
                .filter(|&other| self.syntax[other].category == carrier.0 && self.specializes(id, other))
                .map(|other| &self.syntax[other].meaning)
                .filter(|meaning| matches!(meaning, Meaning::Term(Pattern::Node(..)) | Meaning::Refused(_)))
                .collect();
            same.sort_by_key(|meaning| matches!(meaning, Meaning::Refused(_)));
            if let Some(meaning) = same.first().map(|&it| it.clone()) {
                if let Meaning::Term(Pattern::Node(production, parts)) = &meaning {
                    let sort_of = |(part, &declared): (&Pattern, &SortId)| match part {
                        Pattern::Variable(at) => operands.get(at.index()).copied().unwrap_or(declared),
                        _ => declared,
                    };
                    let mut operands: Vec<SortId> =
                        parts.iter().zip(&self.definition[*production].operands).map(sort_of).collect();
                    if let Some((scope, own)) = parts.last().and_then(|last| self.narrowed_scope(id, last)) {
                        (operands[parts.len() - 1], members[scope.index()]) = (scope, own);
                    }
                    members[sort.index()].push(Member { production: *production, operands });
                }
                self.form_mut(id).meaning = meaning;
            } else if form.is_injection() && self.definition.carrier(operands[0]) == carrier {
                included.push((sort, operands[0]));
                self.form_mut(id).meaning = Meaning::Same;
            } else {
                let [smaller, larger] = [sort, carrier].map(|sort| self.definition[sort].name.clone());
                let reason = Refusal::OnlyInSubrule { smaller, larger };
                self.form_mut(id).meaning = Meaning::Refused(reason);
            }
        }
        for sort in self.sort_ids() {
            let (mut parts, mut done) = (vec![sort], 0);
            while let Some(&part) = parts.get(done) {
                for &(_, inner) in included.iter().filter(|(outer, _)| *outer == part) {
                    if !parts.contains(&inner) {
                        parts.push(inner);
                    }
                }
                done += 1;
            }
            if let SortKind::Subrule { members: own, .. } = &mut self.definition.sorts[sort.index()].kind {
                *own = parts.iter().flat_map(|part| members[part.index()].clone()).collect();
            }
        }
    }
}
