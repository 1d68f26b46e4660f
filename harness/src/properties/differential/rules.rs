//! Comparing terms of a calculus that is known only by its rules.

use calculi::SyntaxError;
use engine::{Case, Engine, Types};
use generators::Edges;
use generators::derived::{Connectives, Derived};
use ott::{Atom, Definition, ProductionId, Term};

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

/// The productions that `--omit` names.
pub fn omitted_productions<'a>(
    rules: &'a Definition,
    target: &'a Target,
) -> impl Iterator<Item = ProductionId> + 'a {
    let ids = (0..rules.productions.len() as u32).map(ProductionId);
    ids.filter(|&id| target.omitted().iter().any(|omitted| omitted.is_named(&rules[id].name)))
}

/// Whether a case has a store or a production that `--omit` leaves out.
pub fn uses_omitted(rules: &Definition, target: &Target, e: &Case) -> bool {
    let is_omitted = |part: &Term| matches!(part, Term::Node(id, _) if target.omitted().iter().any(|it| it.is_named(&rules[*id].name)));
    target.omitted().contains(&Omitted::Store) && e.has_stores()
        || !target.omitted().iter().all(Omitted::is_edge) && e.trees().iter().flat_map(parts).any(is_omitted)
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
            && !uses_omitted(self.rules(), self.target, e)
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
        let tree = &e.trees()[0];
        let sort =
            |part: &Term| if let Term::Node(id, _) = part { Some(self.rules()[*id].sort) } else { None };
        let has_subterms = |whole: &Term| parts(whole)[1..].iter().any(|part| sort(part) == sort(tree));
        let is_one_form = !parts(tree)[1..].iter().any(|part| has_subterms(part));
        let edge = edges_in(tree).map(|(_, omitted)| omitted).next();
        edge.or(e.has_stores().then_some(Omitted::Store))
            .or(is_one_form.then(|| Omitted::Production(self.form_name(tree).to_owned())))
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
