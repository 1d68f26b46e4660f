//! The formulas that look into a context or a term.

use crate::lower::state::Lowering;
use crate::syntax::FormId;
use crate::{Formula, Pattern, ProductionId, SortId};

/// Coq's `In`, and with it Metalib's `binds`, sees an entry that a newer one hides.
pub fn of_any_entry(formula: Formula) -> Formula {
    match formula {
        Formula::Lookup { production, entry, context } => Formula::AnyEntry { production, entry, context },
        Formula::Not(inner) => Formula::Not(Box::new(of_any_entry(*inner))),
        other => other,
    }
}

impl Lowering<'_> {
    /// `name` is not in the domain of a context, or else not free in a term.
    pub(super) fn absent(
        &self,
        name: (Pattern, SortId),
        from: (Pattern, SortId),
        free: bool,
    ) -> Option<Formula> {
        if !free && self.definition.key_sorts(from.1).any(|key| key == name.1) {
            return Some(Formula::NotInDomain { key: name.0, context: from.0 });
        }
        (self.is_name(name.1) && self.is_nonterminal(from.1))
            .then_some(Formula::NotFree { name: name.0, term: from.0 })
    }

    /// The lookup of these parts. They may be those of one operand of the entry, as `: T` in `G , x b`.
    pub(super) fn lookup(
        &self,
        id: FormId,
        parts: &[(Pattern, SortId)],
        context: (Pattern, SortId),
    ) -> Option<Formula> {
        let fit = |parts: &[(Pattern, SortId)], sorts: &[SortId]| {
            let fits = parts.len() == sorts.len()
                && parts.iter().zip(sorts).all(|(part, &sort)| self.is_within(part.1, sort));
            fits.then(|| parts.iter().map(|part| part.0.clone()).collect::<Vec<_>>())
        };
        let shared = |production: ProductionId| {
            let words = self.syntax.terminals_of(&self.syntax[self.syntax.form_of(production)]);
            words.filter(|word| self.syntax.terminals_of(&self.syntax[id]).any(|own| own == *word)).count()
        };
        let mut found = Vec::new();
        for entry in &self.definition.context_of(context.1)?.entries {
            let mut sorts = self.definition[entry.production].operands.clone();
            sorts.remove(entry.rest);
            found.extend(
                fit(parts, &sorts).map(|parts| (shared(entry.production) + 1, entry.production, parts)),
            );
            let Some((&last, first)) = sorts.split_last() else { continue };
            let Some((own, inner)) = parts.split_at_checked(first.len()) else { continue };
            for &wrapper in self.productions_of(last) {
                if let (Some(mut own), Some(inner)) =
                    (fit(own, first), fit(inner, &self.definition[wrapper].operands))
                    && !inner.is_empty()
                {
                    own.push(Pattern::Node(wrapper, inner));
                    found.push((shared(entry.production) + shared(wrapper), entry.production, own));
                }
            }
        }
        let best = found.iter().map(|one| one.0).max()?;
        found.retain(|one| one.0 == best);
        let (_, production, entry) = found.pop().filter(|_| found.is_empty())?;
        Some(Formula::Lookup { production, entry, context: context.0 })
    }
}
