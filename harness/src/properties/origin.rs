//! The origin of a lemma's failure, which tells two bugs in one lemma apart.
//!
//! The types and values that the lemma was checked on are thinned out and taken apart for as long as it still
//! fails. What remains is the innermost instance, and the forms of its parts are the origin.

use super::Verdicts;

/// A type or value that lemmas are checked on.
pub trait Operand: Clone + PartialEq {
    fn parts(&self) -> Vec<Self>;

    /// Its outermost form in words, such as "an intersection".
    fn form_name(&self) -> &'static str;
}

/// Checks some lemmas on these operands, and gives each failure its origin if that is wanted.
pub fn check_lemmas<T: Operand>(operands: &[T], v: &mut Verdicts, lemmas: impl Fn(&[T], &mut Verdicts)) {
    let earlier = v.failures.len();
    lemmas(operands, v);
    for at in (earlier..v.failures.len()).filter(|_| v.wants_causes()).collect::<Vec<_>>() {
        let fails = |operands: &[T]| {
            let mut trial = v.for_only(v.failures[at].property);
            lemmas(operands, &mut trial);
            !trial.failures.is_empty()
        };
        let mut forms: Vec<&str> = innermost(operands.to_vec(), &fails).iter().map(T::form_name).collect();
        forms.sort_unstable();
        v.failures[at].cause = format!("at {}", forms.join(", "));
    }
}

fn innermost<T: Operand>(mut operands: Vec<T>, fails: &impl Fn(&[T]) -> bool) -> Vec<T> {
    loop {
        // Small operands are tried last, so that they are the ones that stay.
        for at in 0..operands.len() {
            while at < operands.len() {
                let fewer = [&operands[..at], &operands[at + 1..]].concat();
                if !fails(&fewer) {
                    break;
                }
                operands = fewer;
            }
        }
        let subsets = 1..1u32 << operands.len().min(4);
        match subsets.filter_map(|subset| taken_apart(&operands, subset)).find(|parts| fails(parts)) {
            Some(parts) => operands = parts,
            None => return operands,
        }
    }
}

/// The operands with those in the bit set replaced by their parts; `None` if one of those has no parts.
fn taken_apart<T: Operand>(operands: &[T], subset: u32) -> Option<Vec<T>> {
    let mut result = Vec::new();
    for (at, operand) in operands.iter().enumerate() {
        let parts = if at < 4 && subset >> at & 1 == 1 { operand.parts() } else { vec![operand.clone()] };
        if parts.is_empty() {
            return None;
        }
        parts.into_iter().for_each(|part| super::lemma_inputs::push_distinct(&mut result, usize::MAX, part));
    }
    Some(result)
}
