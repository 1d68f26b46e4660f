//! Comparing terms of a calculus that is known only by its rules.

use calculi::SyntaxError;
use engine::{Case, Engine, Types};
use generators::Edges;
use generators::derived::{Connectives, Derived};
use ott::{Atom, Definition, Term};

use super::edges::edge_names;
use super::{Comparison, Reading, renew};
use crate::peer::{Forms, ProductionTrees, Request};
use crate::switches::{Omitted, Target};

pub struct RuleComparison<'a> {
    pub engine: &'a Engine,
    pub generator: &'a Derived,
    pub connectives: &'a Connectives,
    pub target: &'a Target,
}

/// The term and all its parts.
pub(super) fn parts(term: &Term) -> Vec<&Term> {
    let (mut parts, mut visited) = (vec![term], 0);
    while let Some(&part) = parts.get(visited) {
        if let Term::Node(_, operands) = part {
            parts.extend(operands);
        }
        visited += 1;
    }
    parts
}

fn edges_of(part: &Term) -> Edges {
    match part {
        Term::Atom(_, Atom::Integer(number)) => Edges::of_integer(*number),
        Term::Atom(_, Atom::Character(letter)) => Edges::of_character(*letter),
        _ => Edges::NONE,
    }
}

fn edges_in(term: &Term) -> impl Iterator<Item = (&'static str, Omitted)> {
    parts(term).into_iter().flat_map(|part| edge_names(edges_of(part)))
}

impl RuleComparison<'_> {
    pub(super) fn rules(&self) -> &Definition {
        self.engine.program().definition()
    }

    pub(super) fn form_name(&self, part: &Term) -> &str {
        match part {
            Term::Node(production, _) => &self.rules()[*production].name,
            Term::Atom(sort, _) => &self.rules()[*sort].name,
            Term::Hole(_) => "",
        }
    }
}

impl Comparison for RuleComparison<'_> {
    type Calculus = Engine;

    fn calculus(&self) -> &Engine {
        self.engine
    }

    fn may_send(&self, e: &Case) -> bool {
        e.trees().iter().flat_map(parts).all(|part| self.target.edges().includes(edges_of(part)))
            && !(self.target.omitted().contains(&Omitted::Store) && e.has_stores())
    }

    fn request(&self, e: &Case) -> Request {
        let (trees, roles) = (e.trees(), &self.engine.program().logic().roles);
        let request = ProductionTrees::request(self.rules(), &trees[0], self.forms(e));
        if !e.has_stores() {
            return request;
        }
        let stores = roles.typed.iter().map(|it| it.name.as_str()).zip(&trees).take(roles.inputs).skip(1);
        ProductionTrees::with_stores(self.rules(), request, e.to_string(), stores)
    }

    fn forms(&self, e: &Case) -> Forms {
        let (tree, mut forms) = (&e.trees()[0], Forms::default());
        for node in parts(tree).into_iter().filter(|part| matches!(part, Term::Node(..))) {
            forms.add(format!("{} node", self.form_name(node)));
        }
        edges_in(tree).for_each(|(name, _)| forms.add(name));
        forms
    }

    /// Shrinking makes literals plain where it can, so an edge that is left is the cause. Which leaves are left
    /// is chance, unless the term is nothing else.
    fn needs(&self, e: &Case) -> Forms {
        let (tree, mut needs) = (&e.trees()[0], Forms::default());
        if let Some((edge, _)) = edges_in(tree).next() {
            needs.add(edge);
            return needs;
        }
        let is_inner = |part: &&Term| matches!(part, Term::Node(_, operands) if operands.iter().any(|it| matches!(it, Term::Node(..))));
        parts(tree)
            .into_iter()
            .filter(is_inner)
            .for_each(|node| needs.add(format!("{} node", self.form_name(node))));
        if needs.is_empty() { self.forms(e) } else { needs }
    }

    fn lacks(&self, e: &Case) -> Option<Omitted> {
        edges_in(&e.trees()[0])
            .map(|(_, omitted)| omitted)
            .next()
            .or(e.has_stores().then_some(Omitted::Store))
    }

    /// Where the typing line has several answers any will do, and of several outputs the first is the type.
    fn is_same_type(&self, ours: &Types, theirs: &str) -> Result<Option<bool>, SyntaxError> {
        let (roles, answers) = (&self.engine.program().logic().roles, ours.terms_in(self.engine));
        if answers.is_empty() || theirs == ours.to_string() {
            return Ok(Some(true));
        }
        let theirs = self.rules().parse_term(self.rules().carrier(roles.typed[roles.inputs].sort), theirs);
        let theirs = theirs.map_err(|error| SyntaxError::new(error.span, error.message))?;
        let verdicts: Vec<Option<bool>> = self.engine.with_solver(|solver| {
            let theirs = solver.store.intern(&theirs);
            let verdict = |&ours| match roles.equivalent.filter(|_| ours != theirs && !self.target.is_exact())
            {
                Some(line) => solver.holds(line, &[ours, theirs]),
                None => Some(ours == theirs),
            };
            answers.iter().map(verdict).collect()
        });
        Ok([Some(true), None].into_iter().find(|it| verdicts.contains(it)).unwrap_or(Some(false)))
    }

    fn read_result(&self, ours: &Case, ty: &Types, theirs: Result<&str, &str>) -> Reading {
        self.read(ours, ty, theirs)
    }

    fn observers(&self, e: &Case, ty: &Types) -> Vec<Case> {
        let observers = self.generator.observers(self.engine, self.connectives, e, ty);
        renew(self.engine);
        observers
    }
}
