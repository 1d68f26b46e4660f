//! Comparing terms of a calculus that is known only by its rules. Nothing is known of its equivalences, so types and
//! results are compared as syntax, up to renaming.

use calculi::SyntaxError;
use engine::{Case, Engine, Types};
use generators::Edges;
use ott::{Atom, Definition, Term};

use super::edges::edge_names;
use super::states::{binds, difference};
use super::{Comparison, Reading, unreadable};
use crate::peer::{Forms, ProductionTrees, Request};
use crate::switches::{Omitted, Target};

pub struct RuleComparison<'a> {
    pub engine: &'a Engine,
    pub target: &'a Target,
}

/// The term and all its parts.
fn parts(term: &Term) -> Vec<&Term> {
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
    fn rules(&self) -> &Definition {
        self.engine.program().definition()
    }

    fn form_name(&self, part: &Term) -> &str {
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
    fn is_same_type(&self, ours: &Types, theirs: &str) -> Result<bool, SyntaxError> {
        let answers = ours.trees();
        let Some(Term::Node(production, _)) = answers.first().and_then(|outputs| outputs.first()) else {
            return Ok(true);
        };
        if theirs == ours.to_string() {
            return Ok(true);
        }
        let theirs = self.rules().parse_term(self.rules()[*production].sort, theirs);
        let theirs =
            self.engine.term_of_tree(&theirs.map_err(|error| SyntaxError::new(error.span, error.message))?);
        Ok(answers.iter().any(|outputs| self.engine.term_of_tree(&outputs[0]) == theirs))
    }

    fn read_result(&self, ours: &Case, ty: &Types, theirs: Result<&str, &str>) -> Reading {
        let is_exact = self.target.against.as_ref().is_some_and(|against| against.exact);
        let our_trees = ours.trees();
        let has_binder = |term: &Term| parts(term).into_iter().any(|part| binds(self.rules(), part));
        let may_be_stand_in = !is_exact && our_trees.iter().any(has_binder);
        let parse = |text| self.engine.parse_result(text).map_err(|error| unreadable(text, &error));
        let theirs = match theirs.map_err(str::to_owned).and_then(parse) {
            Ok(theirs) if theirs == *ours => return Reading::Same,
            Ok(theirs) => theirs.trees(),
            Err(_) if may_be_stand_in => return Reading::NotRead,
            Err(why) => return Reading::Unreadable(why),
        };
        let (start, state) = (ty.state().trees(), &our_trees[..self.engine.program().logic().roles.state]);
        let difference = |opens_binders| difference(self.rules(), &start, [state, &theirs], opens_binders);
        match difference(false) {
            // A stand-in such as `closure` reads as a variable.
            Some(part) if may_be_stand_in && has_binder(part) && !theirs.iter().any(has_binder) => {
                Reading::NotRead
            }
            Some(part) => Reading::Differs("another term", self.form_name(part).to_owned()),
            None if is_exact && difference(true).is_some() => {
                Reading::Differs("another term", "under a binder".to_owned())
            }
            None => Reading::Same,
        }
    }

    fn observers(&self, _: &Case, _: &Types) -> Vec<Case> {
        Vec::new()
    }
}
