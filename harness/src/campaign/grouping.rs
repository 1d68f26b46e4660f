//! Which failures belong together.
//!
//! Our own calculi say which rules a failure is due to. Another program says little, so there failures that look
//! alike are told apart by the forms that their shrunk terms need, or by the rule to blame for a wrong value.

use super::{Group, Search};
use crate::checking::{Case, Cause, Shrinking, Tester};
use crate::peer::Forms;

fn needs(group: &Group) -> Forms {
    group.witness.cause.forms()
}

/// The groups with this cause whose failures repeat. One that does not explains no other.
fn repeatable<'a>(groups: &'a [Group], cause: &'a Cause) -> impl Iterator<Item = (usize, &'a Group)> {
    let repeats = |group: &Group| group.witness.shrinking != Shrinking::NotRepeatable;
    let has_cause = |group: &Group| group.cause.is_like(cause) || group.witness.cause.is_like(cause);
    groups.iter().enumerate().filter(move |(_, group)| has_cause(group) && repeats(group))
}

/// The position of the group that a failure is one more hit of. `None` if it is to be shrunk.
pub(super) fn group_of(groups: &[Group], cause: &Cause, case: &Case) -> Option<usize> {
    let Some(request) = &case.request else { return groups.iter().position(|group| group.cause == *cause) };
    // Even a hit that a finding explains may be another bug, so ever rarer ones are shrunk as a sample.
    let last_shrunk = repeatable(groups, cause).map(|(_, group)| group.case).max()?;
    let is_sample = case.number / 4 > last_shrunk + 8;
    repeatable(groups, cause)
        .find(|(_, group)| !is_sample && request.has.includes(&needs(group)))
        .map(|(at, _)| at)
}

/// Confirms and shrinks a group of `diff`, and joins it to any other that turns out to be the same bug.
///
/// Gives its position if it is news.
pub(super) fn investigate(search: &mut Search, at: usize, tester: &dyn Tester) -> Option<usize> {
    let mut group = search.groups.remove(at);
    let has = Forms::from_phrases(&group.witness.cause.needs);
    let (explaining, lacked): (Vec<_>, Vec<_>) = repeatable(&search.groups, &group.cause)
        .filter(|(_, other)| !other.awaits_shrinking())
        .partition(|(_, other)| has.includes(&needs(other)));
    // A term that lacks what a finding needs has another bug, and must not shrink into that finding.
    let avoiding: Vec<Forms> = lacked.iter().map(|(_, other)| needs(other)).collect();
    let sampled_from = explaining.first().map(|(at, _)| *at);
    group.witness = tester.investigate(&group.witness, &group.cause, Some(&avoiding));
    if group.witness.shrinking == Shrinking::NotRepeatable {
        let same = search.groups.iter().position(|other| other.witness.cause == group.witness.cause);
        if let Some(other) = sampled_from.or(same) {
            search.groups[other].hits += group.hits;
            return None;
        }
        add_whether_its_requests_repeat_it(&mut group, tester);
    }
    let mut shrunk_groups = search.groups.iter().filter(|other| !other.awaits_shrinking());
    let same = shrunk_groups
        .find(|other| other.witness.cause.explains(&group.witness.cause))
        .map(|other| other.witness.clone());
    let is_news = same.is_none();
    // Groups with one witness are one finding in a report.
    group.witness = same.unwrap_or(group.witness);
    for other in search.groups.iter_mut().filter(|other| group.witness.cause.explains(&other.witness.cause)) {
        other.witness = group.witness.clone();
    }
    search.groups.insert(at, group);
    is_news.then_some(at)
}

fn add_whether_its_requests_repeat_it(group: &mut Group, tester: &dyn Tester) {
    let witness = &mut group.witness;
    let terms: Vec<&str> = witness.requests.iter().chain([&witness.term]).map(String::as_str).collect();
    let repeats = match tester.fails_in_sequence(&terms, &witness.cause.property) {
        Some(_) => "not on this term alone, but again when a new process is sent the same requests",
        None => {
            "neither on this term alone nor after the same requests; the program may be random, or the machine busy"
        }
    };
    witness.explanation.facts.push(("repeats".to_owned(), repeats.to_owned()));
}
