//! The check that a fuzz target runs on any bytes.

use std::io::ErrorKind;
use std::path::Path;

use crate::{Atom, Definition, Pattern, SortId, SortKind, Term};

impl Definition {
    /// A term of the pattern's shape, with the smallest term of its sort for each variable.
    fn example(&self, pattern: &Pattern, smallest: &dyn Fn(usize) -> Option<Term>) -> Option<Term> {
        match pattern {
            Pattern::Variable(id) => smallest(id.index()),
            Pattern::Atom(sort, atom) => Some(Term::Atom(*sort, atom.clone())),
            Pattern::Node(id, parts) => Some(Term::Node(
                *id,
                parts.iter().map(|part| self.example(part, smallest)).collect::<Option<_>>()?,
            )),
            _ => None,
        }
    }

    /// A term of each sort that has a shallow one.
    fn smallest_terms(&self) -> Vec<Option<Term>> {
        let atom = |(id, sort): (SortId, &crate::Sort)| match sort.kind {
            SortKind::Name { .. } | SortKind::Label => {
                Some(Term::Atom(id, Atom::Word(self.word(id, 0).into())))
            }
            SortKind::Numeral { .. } => Some(Term::Atom(id, Atom::Integer(7))),
            SortKind::Character => Some(Term::Atom(id, Atom::Character('c'))),
            _ => None,
        };
        let mut terms: Vec<Option<Term>> = (0..).map(SortId).zip(&self.sorts).map(atom).collect();
        for _ in 0..3 {
            let known = terms.clone();
            for (id, production) in (0..).map(crate::ProductionId).zip(&self.productions) {
                if terms[production.sort.index()].is_none() && production.operands.len() < 8 {
                    let operands = production
                        .operands
                        .iter()
                        .map(|sort| known[sort.index()].clone())
                        .collect::<Option<_>>();
                    terms[production.sort.index()] = operands.map(|operands| Term::Node(id, operands));
                }
            }
        }
        terms
    }

    /// Prints an instance of each line of each rule, and returns how many terms parsed back.
    fn check_printing(&self) -> usize {
        let (smallest, mut checked) = (self.smallest_terms(), 0);
        for clause in self.rules.iter().chain(&self.theorems).flat_map(|rule| &rule.clause).take(200) {
            let of_variable = |at: usize| smallest[clause.variables[at].sort.index()].clone();
            for line in clause.lines() {
                let instance = line.formula.map(&mut |pattern| {
                    self.example(pattern, &of_variable).unwrap_or(Term::Hole("_".into()))
                });
                self.print_formula(&instance);
                for term in instance.operands() {
                    let Term::Node(id, _) = term else { continue };
                    let text = self.print_term(term);
                    // A grammar may write two terms alike. Then the parser must say so, and not pick one.
                    if let Ok(parsed) = self.parse_term(self[*id].sort, &text) {
                        assert!(
                            parsed == *term || self.print_term(&parsed) == text,
                            "`{text}` parses back as another term"
                        );
                        checked += usize::from(parsed == *term);
                    }
                }
            }
        }
        checked
    }
}

/// Reads any bytes as an Ott file and as a theorems file, shows every diagnostic, and prints instances of
/// the rules. Returns how many printed terms parsed back to themselves.
///
/// # Panics
///
/// If a printed term parses back as a term that is printed otherwise.
pub fn check_bytes(bytes: &[u8]) -> usize {
    let check = |name: &str| {
        let loader = |path: &Path| {
            if path == Path::new(name) { Ok(bytes.to_vec()) } else { Err(ErrorKind::NotFound.into()) }
        };
        match crate::load(Path::new(name), &loader) {
            Ok(definition) => {
                let errors = definition.reach(&definition.roots()).errors;
                errors
                    .iter()
                    .chain(&definition.warnings)
                    .take(20)
                    .for_each(|one| drop(one.render(&definition.sources)));
                definition.check_printing()
            }
            Err(error) => {
                error.errors.iter().take(20).for_each(|one| drop(one.render(&error.sources)));
                0
            }
        }
    };
    check("input.ott") + check("input.theorems")
}
