//! The properties of `diff`: another program accepts, types and evaluates a term as we do.

mod blame;
mod edges;
mod exchange;
mod merges;
mod observers;
mod reading;
mod rules;
mod values;

use calculi::{Calculus, SyntaxError};
pub use exchange::check;
pub use merges::MergeComparison;
pub use rules::{RuleComparison, omitted_productions, uses_omitted};

use crate::console::printable;
use crate::peer::{Forms, Request};
use crate::switches::Omitted;

/// The request at which a comparison failed. It is the case, or a term that was made to observe the case.
#[derive(Clone)]
pub struct FailedRequest {
    pub term: String,
    /// The origin of its finding. The failure's own cause may say more, which shrinking then keeps.
    pub origin: String,
    /// What the failure needs, if this term cannot be shrunk.
    pub needs: Forms,
    /// All that the term has, at any step of its run.
    pub has: Forms,
}

/// How the other program's result compares with ours.
pub enum Reading {
    Same,
    /// It is the same, and can hide nothing that an observer would show.
    Conclusive,
    /// No difference shows, but it has a stand-in for a function, or is in a notation of the program's own.
    NotRead,
    /// It had to be read, and cannot be, for this reason.
    Unreadable(String),
    /// How it differs, and in which part of it.
    Differs(&'static str, String),
}

type TermOf<T> = <<T as Comparison>::Calculus as Calculus>::Term;
type TypeOf<T> = <<T as Comparison>::Calculus as Calculus>::Type;

/// What a calculus brings to a comparison.
pub trait Comparison {
    type Calculus: Calculus;

    fn calculus(&self) -> &Self::Calculus;

    /// Whether a term uses nothing that `--omit` leaves out.
    fn may_send(&self, e: &TermOf<Self>) -> bool;

    fn request(&self, e: &TermOf<Self>) -> Request;

    /// The forms of that request.
    fn forms(&self, e: &TermOf<Self>) -> Forms;

    /// Those of a shrunk term's forms that its failure is taken to need.
    fn needs(&self, e: &TermOf<Self>) -> Forms;

    /// What to omit, if a failure on this term may only mean that the other program lacks something.
    fn lacks(&self, e: &TermOf<Self>) -> Option<Omitted>;

    /// `None` if that stays open.
    fn is_same_type(&self, ours: &TypeOf<Self>, theirs: &str) -> Result<Option<bool>, SyntaxError>;

    fn read_result(&self, ours: &TermOf<Self>, ty: &TypeOf<Self>, theirs: Result<&str, &str>) -> Reading;

    /// Terms whose results show more of what `e` evaluates to.
    fn observers(&self, e: &TermOf<Self>, ty: &TypeOf<Self>) -> Vec<TermOf<Self>>;
}

/// Starts anew for a term that is only asked about a case, so that its work cannot leave the case without a verdict.
fn renew(c: &impl Calculus) {
    c.begin();
    c.judge().stop_counting();
}

/// Why a part of a reply cannot be read.
pub fn unreadable(text: &str, error: &SyntaxError) -> String {
    format!("cannot read `{}`: {}", printable(text, 200), error.message)
}
