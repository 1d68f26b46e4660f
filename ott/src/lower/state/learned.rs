//! What the rules say of the grammar. The files are read again in the light of it.

use std::collections::{BTreeMap, BTreeSet};

use crate::SortId;
use crate::syntax::FormId;

/// A name that a production may bind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binder {
    /// The operand at this position.
    Shown(usize),
    /// One that the production does not show, and its rank among those of its sort over one body.
    Hidden(SortId, usize),
}

/// A name and an operand of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope {
    pub form: FormId,
    pub body: usize,
    pub binder: Binder,
}

#[derive(Clone, Default, PartialEq)]
pub struct Learned {
    /// Where a name is bound, with the first rule that treats it so.
    pub bound: BTreeMap<Scope, String>,
    /// Where it is not, with the first rule that treats it so.
    pub unbound: BTreeMap<Scope, String>,
    /// The nameless binders that a substitution shows, and not just a longer context.
    pub substituted: BTreeSet<Scope>,
    /// The productions without the mark `M` that equations define, or that plug a context.
    pub defined: BTreeSet<FormId>,
    /// The productions that look like substitutions, but that rules take apart.
    pub explicit: BTreeSet<FormId>,
    /// The sorts of names that serve as labels too.
    pub labelling: BTreeSet<SortId>,
    /// The metavariables that look like variables, but are only the keys of a store.
    pub locations: BTreeSet<SortId>,
}

impl Learned {
    /// A nameless binder changes how terms are written, so a longer context alone does not make one where
    /// another rule does without. Forgets what only served to decide that.
    pub fn drop_disputed_binders(&mut self) {
        let (substituted, unbound) = (std::mem::take(&mut self.substituted), &mut self.unbound);
        self.bound.retain(|scope, _| match scope.binder {
            Binder::Hidden(sort, _) if !substituted.contains(scope) => {
                !unbound.contains_key(&Scope { binder: Binder::Hidden(sort, 0), ..*scope })
            }
            _ => true,
        });
        unbound.retain(|scope, _| matches!(scope.binder, Binder::Shown(_)));
    }
}
