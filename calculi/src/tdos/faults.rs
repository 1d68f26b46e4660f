//! The faults of the rules that only `tdos` has.

use super::{ETYP_ABS, TREDUCE_TOPARR, Tdos};
use crate::{Context, Fault, MergeCalculus, Term, Type, shared};

pub(super) static ABS_RIGID: Fault =
    Fault::new("abs-rigid", "ETYP-ABS gives a lambda only its annotated input").replaces(&[&ETYP_ABS]);
pub(super) static TOPARR_MISSING: Fault =
    Fault::new("toparr-missing", "no TREDUCE-TOPARR").drops_rule(&TREDUCE_TOPARR);

impl Tdos {
    /// ETYP-ABS under `abs-rigid`.
    #[cold]
    pub(super) fn rigid_abstraction(
        &self,
        context: Context,
        (a, body, d): (Type, Term, Type),
        c: Type,
    ) -> Option<Type> {
        self.0.by_replacement(&ETYP_ABS, |r| {
            let b = self.infer(shared::under_binder(&self.0, context, a, body), body)?;
            let fits = c == a
                && r.needs("input", || shared::is_below(self, c, a))
                && r.needs("result", || shared::is_below(self, b, d));
            fits.then(|| Type::arrow(c, d))
        })
    }
}
