//! Walking a graph whose nodes are numbered, such as that of judgments and their premises.

/// Which of `count` nodes a path leads to from any of `starts`. The empty path counts.
pub fn reachable<Next: IntoIterator<Item = usize>>(
    starts: impl IntoIterator<Item = usize>,
    count: usize,
    next: impl Fn(usize) -> Next,
) -> Vec<bool> {
    let (mut reached, mut pending) = (vec![false; count], Vec::from_iter(starts));
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            pending.extend(next(node));
        }
    }
    reached
}
