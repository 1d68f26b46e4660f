//! Comparing what two runs end in. Each side names the cells that it allocates as it likes, may keep them in any order,
//! and may drop those that nothing points to.

use ott::{Atom, Definition, Term};

pub(super) fn binds(rules: &Definition, part: &Term) -> bool {
    matches!(part, Term::Node(production, _) if !rules[*production].bindings.is_empty())
}

/// A key, and the other parts of its entry.
type Cell<'t> = (&'t Term, Vec<&'t Term>);

/// The cells of a store, the newest first. `None` if it is no map.
fn cells<'t>(rules: &Definition, mut store: &'t Term) -> Option<Vec<Cell<'t>>> {
    let mut cells = Vec::new();
    loop {
        let Term::Node(production, operands) = store else { return None };
        let Some(entry) = rules.entry_of(*production) else {
            return rules.context_of(rules[*production].sort).map(|_| cells);
        };
        let key = entry.key?;
        let others = (0..operands.len()).filter(|&at| at != key && at != entry.rest);
        cells.push((&operands[key], others.map(|at| &operands[at]).collect()));
        store = &operands[entry.rest];
    }
}

struct Matching<'t> {
    rules: &'t Definition,
    opens_binders: bool,
    our_keys: Vec<&'t Term>,
    /// Our keys that were met, each with theirs.
    keys: Vec<[&'t Term; 2]>,
}

impl<'t> Matching<'t> {
    fn difference(&mut self, ours: &'t Term, theirs: &'t Term) -> Option<&'t Term> {
        match (ours, theirs) {
            (Term::Node(one, _), Term::Node(other, _))
                if one == other && !self.opens_binders && binds(self.rules, ours) =>
            {
                None
            }
            (Term::Node(one, our_parts), Term::Node(other, their_parts)) if one == other => {
                our_parts.iter().zip(their_parts).find_map(|(ours, theirs)| self.difference(ours, theirs))
            }
            (Term::Atom(_, Atom::Word(_)), Term::Atom(..)) if self.our_keys.contains(&ours) => {
                let known = self.keys.iter().find(|pair| pair[0] == ours || pair[1] == theirs).copied();
                self.keys.extend(known.is_none().then_some([ours, theirs]));
                known.filter(|pair| *pair != [ours, theirs]).map(|_| ours)
            }
            _ => (ours != theirs).then_some(ours),
        }
    }
}

/// The outermost of our parts that theirs differs from. Their stores are compared if they give them. An interpreter with
/// environments cannot give the body of a function as we do, so binders are opened only on request.
pub(super) fn difference<'t>(
    rules: &'t Definition,
    start: &'t [Term],
    [ours, theirs]: [&'t [Term]; 2],
    opens_binders: bool,
) -> Option<&'t Term> {
    let keys =
        |state: &'t [Term]| state[1..].iter().flat_map(|it| cells(rules, it)).flatten().map(|cell| cell.0);
    let is_global = |key: &&Term| !matches!(key, Term::Atom(_, Atom::Word(_)));
    let given = keys(start).chain(keys(ours).filter(is_global)).map(|key| [key, key]).collect();
    let mut matching = Matching { rules, opens_binders, our_keys: keys(ours).collect(), keys: given };
    let mut maps = Vec::new();
    for (ours, theirs) in ours.iter().zip(theirs) {
        match cells(rules, ours).zip(cells(rules, theirs)) {
            Some(both) => maps.push((ours, both)),
            None => {
                if let Some(part) = matching.difference(ours, theirs) {
                    return Some(part);
                }
            }
        }
    }
    let mut done = 0;
    while let Some(&[our_key, their_key]) = matching.keys.get(done) {
        for (store, (ours, theirs)) in &maps {
            let content =
                |cells: &[Cell<'t>], key| cells.iter().find(|cell| cell.0 == key).map(|cell| cell.1.clone());
            let part = match (content(ours, our_key), content(theirs, their_key)) {
                (Some(ours), Some(theirs)) => {
                    ours.iter().zip(theirs).find_map(|(a, b)| matching.difference(a, b))
                }
                (ours, theirs) => (ours.is_some() != theirs.is_some()).then_some(*store),
            };
            if part.is_some() {
                return part;
            }
        }
        done += 1;
    }
    None
}
