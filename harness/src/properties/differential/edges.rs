//! Edge literals among the forms of a term.

use generators::Edges;

use crate::switches::Omitted;

/// The name of each of these kinds, and what `--omit` calls it.
pub fn edge_names(edges: Edges) -> impl Iterator<Item = (&'static str, Omitted)> {
    let kinds = [
        (edges.large, "large integer", Omitted::LargeInt),
        (edges.negative && !edges.large, "negative integer", Omitted::Negative),
        (edges.special, "special character", Omitted::SpecialChar),
    ];
    kinds.into_iter().filter(|kind| kind.0).map(|(_, name, omitted)| (name, omitted))
}
