//! The forms that update a finite map, read from one, or compare the domains of two.

use crate::lower::state::Lowering;
use crate::lower::state::templates::{negated, operand};
use crate::syntax::FormId;
use crate::{Formula, Operation, Pattern, SortId};

const WITHIN: [&str; 7] = ["<=", "⊆", "subset", "subseteq", "[<=]", "<:", "in"];
const AROUND: [&str; 4] = [">=", "⊇", "supset", "supseteq"];

impl Lowering<'_> {
    /// A term of one sort as a term of another, by way of the productions that hold nothing else.
    pub(super) fn injected(&self, term: Pattern, from: SortId, to: SortId) -> Option<Pattern> {
        if self.definition.carrier(from) == self.definition.carrier(to) {
            return Some(term);
        }
        let holds = |sort: SortId, inner: SortId| {
            let mut fitting = self.productions_of(sort).to_vec();
            fitting.retain(
                |&id| matches!(self.definition[id].operands[..], [only] if self.is_within(inner, only)),
            );
            let bare = fitting.iter().find(|&&id| self.syntax[self.syntax.form_of(id)].is_injection());
            bare.or(fitting.first().filter(|_| fitting.len() == 1)).copied()
        };
        let indirect =
            || self.sort_ids().find_map(|between| Some(vec![holds(between, from)?, holds(to, between)?]));
        let wrappers = holds(to, from).map(|only| vec![only]).or_else(indirect)?;
        Some(wrappers.into_iter().fold(term, |inner, wrapper| Pattern::Node(wrapper, vec![inner])))
    }

    /// `s [ l |-> v ]`.
    pub(super) fn update(&self, id: FormId) -> Option<Pattern> {
        let &[map, key, value] = &self.syntax[id].operand_sorts()[..] else { return None };
        let parts = [(operand(1), key), (operand(2), value)];
        let lookup = self.is_update_shape(id).then(|| self.lookup(id, &parts, (operand(0), map)))??;
        let Formula::Lookup { production, mut entry, context } = lookup else { return None };
        entry.insert(self.definition.entry_of(production)?.rest, context);
        Some(Pattern::Compute(Operation::Update, vec![Pattern::Node(production, entry)]))
    }

    /// `s ( l )`.
    pub(super) fn read(&self, id: FormId) -> Option<Pattern> {
        let &[map, key] = &self.syntax[id].operand_sorts()[..] else { return None };
        let words: Vec<&str> = self.syntax[id].elements.iter().map(|&it| self.syntax.spelling(it)).collect();
        matches!(words[..], ["", "(", "", ")"] | ["", "[", "", "]"]).then_some(())?;
        self.definition.context_of(map)?.entries.iter().find_map(|entry| {
            let mut sorts = self.definition[entry.production].operands.clone();
            sorts.remove(entry.rest);
            let &[own_key, value] = &sorts[..] else { return None };
            let read = Pattern::Compute(Operation::Read(entry.production), vec![operand(1), operand(0)]);
            self.injected(read, value, SortId(self.syntax[id].category)).filter(|_| own_key == key)
        })
    }

    /// `dom G <= dom s`, `dom W = dom h` and their like.
    pub(super) fn domains(&self, id: FormId) -> Option<Formula> {
        let mut words = self.plain_words(id);
        let (doms, sorts) =
            (words.extract_if(.., |word| word == "dom").count(), self.syntax[id].operand_sorts());
        let &[one, other] = &sorts[..] else { return None };
        let shares_keys =
            self.definition.key_sorts(one).any(|key| self.definition.key_sorts(other).any(|it| it == key));
        let ([relation], 2, true) = (&words[..], doms, shares_keys) else { return None };
        let within = |smaller: usize| Formula::Subdomain(operand(smaller), operand(1 - smaller));
        match relation.as_str() {
            "=" | "==" | "[=]" => Some(Formula::And(vec![within(0), within(1)])),
            "<>" | "!=" | "≠" => Some(negated(Formula::And(vec![within(0), within(1)]))),
            word if WITHIN.contains(&word) => Some(within(0)),
            word => AROUND.contains(&word).then(|| within(1)),
        }
    }
}
