//! Parses concrete terms.

use smallvec::SmallVec;

use super::lexer::{Bound, atom, word_at};
use crate::lower::sort_of_implicit_name;
use crate::parser::{Failure, Forest, Lattice, Symbol, Tree};
use crate::syntax::Meaning;
use crate::{
    Atom, Definition, Operation, Pattern, SortId, SortKind, Term, TermError, limits, literal, suggest,
};

fn whole(text: &str, message: String, help: Option<String>) -> TermError {
    let start = text.len() - text.trim_start().len();
    TermError { span: start..text.trim_end().len().max(start), message, help }
}

/// Turns parses into terms.
struct Builder<'a> {
    definition: &'a Definition,
    text: &'a str,
    lattice: &'a Lattice,
}

impl Builder<'_> {
    /// There is no term if it nests deeper than `depth`.
    fn term(&self, tree: &Tree, depth: usize) -> Option<Term> {
        let syntax = &self.definition.syntax;
        match tree {
            Tree::Leaf(token) => {
                let token = self.lattice.tokens[*token as usize];
                let sort = token.symbol.checked_sub(syntax.label_of(SortId(0))).unwrap_or(token.symbol);
                Some(Term::Atom(SortId(sort), atom(&self.text[token.start as usize..token.end as usize])))
            }
            Tree::Node(id, children) => {
                let constructor = match &syntax[*id].meaning {
                    Meaning::Term(Pattern::Node(production, _)) if syntax.form_of(*production) == *id => {
                        *production
                    }
                    Meaning::Term(sugar) => return self.filled(sugar, children, depth),
                    Meaning::Same => return self.term(&children[0], depth),
                    _ => self.definition.formula_constructor(*id),
                };
                let mut operands = Vec::with_capacity(children.len());
                for child in children {
                    operands.push(self.term(child, depth.checked_sub(1)?)?);
                }
                Some(self.definition.node(constructor, operands))
            }
        }
    }

    fn filled(&self, template: &Pattern, operands: &[Tree], depth: usize) -> Option<Term> {
        match template {
            Pattern::Variable(operand) => match sort_of_implicit_name(*operand) {
                Some(sort) => Some(Term::Atom(sort, Atom::Word("_".into()))),
                None => self.term(operands.get(operand.index())?, depth),
            },
            Pattern::Atom(sort, atom) => Some(Term::Atom(*sort, atom.clone())),
            Pattern::Node(production, parts) => {
                let mut terms = Vec::with_capacity(parts.len());
                for part in parts {
                    terms.push(self.filled(part, operands, depth.checked_sub(1)?)?);
                }
                Some(Term::Node(*production, terms))
            }
            Pattern::Compute(Operation::Scope(sort), body) => Some(
                self.definition
                    .scoped(self.definition.scope_of(*sort)?, self.filled(body.first()?, operands, depth)?),
            ),
            _ => None,
        }
    }
}

/// The first reading of a text, and why it cannot be trusted if it may not be the only one.
struct Readings {
    first: Term,
    doubt: Option<Doubt>,
}

enum Doubt {
    Second(Term),
    TooMany,
}

impl Definition {
    fn unexpected(&self, text: &str, at: usize, expected: &[Symbol]) -> TermError {
        let (syntax, rest) = (&self.syntax, &text[at..]);
        let starts_phrase = |production: &crate::Production| {
            expected.contains(&production.sort.0)
                && syntax
                    .terminals_at(rest)
                    .any(|(id, _)| production.text.split(' ').next() == Some(&syntax.terminals[id as usize]))
        };
        let needs_parentheses = self.productions.iter().any(starts_phrase);
        let expected = expected.iter().map(|&symbol| match symbol.checked_sub(syntax.categories()) {
            Some(terminal) => format!("`{}`", syntax.terminals[terminal as usize]),
            None => self
                .sorts
                .get(symbol as usize)
                .map_or("a label".to_owned(), |sort| format!("a phrase of `{}`", sort.name)),
        });
        let expected = suggest::alternatives(expected.collect());
        let integer = literal::integer(rest, true);
        let length = (syntax.terminals_at(rest).map(|(_, length)| length))
            .chain([word_at(rest).len(), rest.chars().next().map_or(0, char::len_utf8)])
            .chain(integer.map(|(_, length)| length))
            .chain(literal::character(rest).map(|(_, length)| length))
            .max()
            .unwrap_or(0);
        let found: String = rest[..length].chars().take(40).collect();
        let message = match integer {
            Some((None, _)) => "this integer is past the limit of 64 bits".to_owned(),
            _ if rest.is_empty() => format!("expected {expected}, but the term ends"),
            _ => format!("expected {expected}, found `{found}`"),
        };
        let keywords = self.productions.iter().map(|production| production.text.as_str());
        let help = suggest::closest(word_at(rest), keywords).map(|other| format!("did you mean `{other}`?"));
        let help = needs_parentheses
            .then(|| "the grammar's priorities ask for parentheses here".to_owned())
            .or(help);
        TermError { span: at..at + length, message, help }
    }

    pub(super) fn forest<'a>(
        &'a self,
        category: Symbol,
        lattice: &'a Lattice,
    ) -> Result<Forest<'a>, Failure> {
        let grammar = self.term_grammar();
        let mut work = limits::TERM_WORK + limits::TOKEN_WORK * lattice.tokens.len();
        let strict = grammar.strict.parse(lattice, category, &mut work);
        strict.or_else(|_| grammar.loose.parse(lattice, category, &mut work))
    }

    fn readings(&self, category: Symbol, text: &str, bound: &Bound) -> Result<Readings, TermError> {
        let lattice = self.term_grammar().vocabulary.lattice(self, text, bound);
        let forest = self.forest(category, &lattice).map_err(|failure| match failure {
            Failure::Unexpected { at, expected } => self.unexpected(text, at, &expected),
            Failure::Exhausted => whole(
                text,
                "this term takes the parser past its limit of work".to_owned(),
                Some("add parentheses".to_owned()),
            ),
        })?;
        let builder = Builder { definition: self, text, lattice: &lattice };
        let reading = |rank: u32| {
            let term = forest
                .tree(rank, limits::TERM_DEPTH)
                .and_then(|tree| builder.term(&tree, limits::TERM_DEPTH));
            term.ok_or_else(|| {
                whole(
                    text,
                    format!("this term is past the limit of {} levels of nesting", limits::TERM_DEPTH),
                    None,
                )
            })
        };
        let first = reading(0)?;
        for rank in 1..forest.count().min(limits::PARSES) {
            let other = reading(rank)?;
            if other != first {
                return Ok(Readings { first, doubt: Some(Doubt::Second(other)) });
            }
        }
        Ok(Readings { first, doubt: (forest.count() > limits::PARSES).then_some(Doubt::TooMany) })
    }

    /// The words that the term binds, if one of them also occurs at another sort of names.
    fn confused_names<'a>(&self, term: &'a Term, always: bool) -> Option<Bound<'a>> {
        let (mut bound, mut names, mut open) = (Bound::default(), Vec::new(), vec![term]);
        while let Some(term) = open.pop() {
            match term {
                Term::Atom(sort, Atom::Word(word)) if self[*sort].kind != SortKind::Label => {
                    names.push((word, *sort))
                }
                Term::Node(id, operands) => {
                    for binding in
                        self.productions.get(id.index()).iter().flat_map(|production| &production.bindings)
                    {
                        if let Term::Atom(sort, Atom::Word(word)) = &operands[binding.name] {
                            bound.entry(word).or_insert(*sort);
                        }
                    }
                    open.extend(operands);
                }
                _ => {}
            }
        }
        let is_confused =
            names.iter().any(|(word, sort)| bound.get(&***word).is_some_and(|binder| binder != sort));
        (is_confused || always && !bound.is_empty()).then_some(bound)
    }

    /// The one reading of the text. For a formula it has the constructors of [`Self::formula_constructor`].
    pub(super) fn parse_phrase(&self, category: Symbol, text: &str) -> Result<Term, TermError> {
        if text.len() > limits::TERM_BYTES {
            return Err(whole(
                text,
                format!("this term is past the limit of {} MiB", limits::TERM_BYTES >> 20),
                None,
            ));
        }
        let mut readings = self.readings(category, text, &Bound::default())?;
        if self.term_grammar().vocabulary.sorts_of_names > 1
            && let Some(bound) = self.confused_names(&readings.first, readings.doubt.is_some())
        {
            readings = self.readings(category, text, &bound)?;
        }
        match readings.doubt {
            None => Ok(readings.first),
            Some(Doubt::TooMany) => Err(whole(
                text,
                "this term has too many parses to compare".to_owned(),
                Some("add parentheses".to_owned()),
            )),
            Some(Doubt::Second(second)) => {
                let [first, second] = [&readings.first, &second].map(|term| self.print_bracketed(term));
                let help = match first == second {
                    true => "two productions of the grammar are written alike, or a free name could be of two sorts".to_owned(),
                    false => format!("add parentheses: it may be `{first}` or `{second}`"),
                };
                Err(whole(text, "this term has two meanings".to_owned(), Some(help)))
            }
        }
    }

    /// The subrules that the term belongs to, or a part that is not in the subrule that its place wants.
    fn subrules_of<'a>(&self, term: &'a Term) -> Result<SmallVec<[SortId; 4]>, (&'a Term, SortId)> {
        let Term::Node(id, operands) = term else { return Ok(SmallVec::new()) };
        let mut inner = Vec::with_capacity(operands.len());
        for operand in operands {
            inner.push(self.subrules_of(operand)?);
        }
        let misfit = |sorts: &[SortId]| {
            (0..sorts.len())
                .find(|&at| self.carrier(sorts[at]) != sorts[at] && !inner[at].contains(&sorts[at]))
        };
        if let Some(at) = misfit(&self[*id].operands) {
            return Err((&operands[at], self[*id].operands[at]));
        }
        let belongs = |sort: &SortId| {
            matches!(&self[*sort].kind, SortKind::Subrule { members, .. }
                if members.iter().any(|member| member.production == *id && misfit(&member.operands).is_none()))
        };
        Ok((0..self.syntax.sorts).map(SortId).filter(belongs).collect())
    }

    fn bound_twice<'a>(&self, term: &'a Term) -> Option<&'a Term> {
        let Term::Node(id, operands) = term else { return None };
        let mut names = Vec::new();
        if let Some(scope) = self.scope_of(self[*id].sort).filter(|scope| scope.body == *id) {
            self.collect(scope.collector, term, &mut names);
        }
        let mut seen = rustc_hash::FxHashSet::default();
        names
            .into_iter()
            .find(|&name| !seen.insert(name))
            .or_else(|| operands.iter().find_map(|it| self.bound_twice(it)))
    }

    /// Parses a term of a sort. Its names may be free, and any phrase may stand in parentheses.
    pub fn parse_term(&self, sort: SortId, text: &str) -> Result<Term, TermError> {
        let term = self.parse_phrase(self.carrier(sort).0, text)?;
        if let Some(name) = self.has_scopes().then(|| self.bound_twice(&term)).flatten() {
            let message = format!("one list or pattern binds `{}` twice", self.print_term(name));
            return Err(whole(text, message, Some("rename one of the two".to_owned())));
        }
        if self.carrier(sort) != sort || self.term_grammar().has_subrule_operands {
            let misfit = match self.subrules_of(&term) {
                Ok(subrules) => {
                    (self.carrier(sort) != sort && !subrules.contains(&sort)).then_some((&term, sort))
                }
                Err(misfit) => Some(misfit),
            };
            if let Some((part, wanted)) = misfit {
                return Err(whole(
                    text,
                    format!("`{}` is not a phrase of `{}`", self.print_term(part), self[wanted].name),
                    None,
                ));
            }
        }
        Ok(term)
    }
}
