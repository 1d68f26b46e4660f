//! Typing contexts.

use super::{Index, Term, Ty, Type};

/// The types of the variables in scope.
// Held as the type `Top & A1 & .. & An`, which makes it a handle that can key the memo.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Context(Type);

impl Context {
    /// No variables.
    pub const EMPTY: Context = Context(Type::TOP);

    /// The context under one more binder.
    pub fn with(self, a: Type) -> Context {
        Context(Type::and(self.0, a))
    }

    /// The type of a variable.
    pub fn lookup(self, Index(index): Index) -> Option<Type> {
        self.types().nth(index as usize)
    }

    /// The types of the variables, nearest first.
    #[doc(hidden)]
    pub fn types(self) -> impl Iterator<Item = Type> {
        let mut rest = self.0;
        std::iter::from_fn(move || match rest.kind() {
            Ty::And(outer, a) => {
                rest = outer;
                Some(a)
            }
            _ => None,
        })
    }

    pub(super) fn id(self) -> u32 {
        self.0.id()
    }

    /// A judgment about a term in this context, as derivations show it.
    pub(crate) fn claim(self, e: Term, relation: &str, ty: Option<Type>) -> String {
        let types: Vec<Type> = self.types().collect();
        let term = super::print::under_binders(e, types.len() as u32);
        let Some(ty) = ty else {
            return crate::text::clipped(term, 200);
        };
        let binding = |(level, a)| format!("{} : {a}", super::variable_name(level as u32));
        let bindings: Vec<String> = types.iter().rev().enumerate().map(binding).collect();
        let bracketed = relation == ":" && !e.annotations().is_empty();
        let (open, close) = if bracketed { ("(", ")") } else { ("", "") };
        format!("{} |- {open}{term}{close} {relation} {ty}", bindings.join(", ")).trim_start().to_owned()
    }
}
