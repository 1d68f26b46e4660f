//! Comparing terms of the merge calculi. Interpreters represent values differently, so results are read loosely.

use calculi::{Expr, Literal, MergeCalculus, Syntax, SyntaxError, Term, Ty, Type};
use generators::merges::{Vocabulary, edges_of};

use super::edges::edge_names;
use super::observers::observers;
use super::{Comparison, Reading, unreadable};
use crate::peer::{Forms, Request, tree};
use crate::switches::{Omitted, Target};

const BASES: [(Type, Omitted); 3] =
    [(Type::INT, Omitted::Int), (Type::BOOL, Omitted::Bool), (Type::CHAR, Omitted::Char)];

/// A result with more nodes is not searched for the forms of its types, which may share their parts.
const LARGEST_SEARCHED: u32 = 20_000;

pub struct MergeComparison<'a, C> {
    pub calculus: &'a C,
    pub vocabulary: &'a Vocabulary,
    pub target: &'a Target,
}

impl<C> MergeComparison<'_, C> {
    fn may_send_type(&self, a: Type) -> bool {
        BASES.iter().all(|(base, name)| *base != a || !self.target.omitted().contains(name))
            && a.children().into_iter().all(|part| self.may_send_type(part))
    }
}

impl<C: MergeCalculus> Comparison for MergeComparison<'_, C> {
    type Calculus = C;

    fn calculus(&self) -> &C {
        self.calculus
    }

    fn may_send(&self, e: &Term) -> bool {
        let own = match e.kind() {
            Expr::Unit => !self.target.omitted().contains(&Omitted::Unit),
            Expr::Fix(..) => !self.target.omitted().contains(&Omitted::Fix),
            Expr::Lit(literal) => {
                self.may_send_type(literal.ty()) && self.target.edges().includes(edges_of(literal))
            }
            _ => true,
        };
        own && e.annotations().into_iter().all(|a| self.may_send_type(a))
            && e.children().iter().all(|child| self.may_send(child))
    }

    fn request(&self, e: &Term) -> Request {
        tree::request(*e, self.forms(e))
    }

    fn forms(&self, e: &Term) -> Forms {
        let mut forms = structure(*e);
        for literal in all_literals(*e) {
            forms.add(literal_name(literal));
            edge_names(edges_of(literal)).for_each(|(name, _)| forms.add(name));
        }
        forms
    }

    /// Shrinking makes literals plain where it can, so an edge that is left is the cause. Which plain literals
    /// are left is chance, unless the term is nothing else.
    fn needs(&self, e: &Term) -> Forms {
        let mut edges = Forms::default();
        for (name, _) in all_literals(*e).into_iter().flat_map(|literal| edge_names(edges_of(literal))) {
            let mut one = Forms::default();
            one.add(name);
            edges.absorb(one);
        }
        match e.kind() {
            _ if !edges.is_empty() => edges,
            Expr::Lit(_) => self.forms(e),
            _ => structure(*e),
        }
    }

    fn lacks(&self, e: &Term) -> Option<Omitted> {
        match e.kind() {
            Expr::Lit(literal) => {
                let base = BASES.into_iter().find(|base| base.0 == literal.ty()).map(|base| base.1);
                edge_names(edges_of(literal)).map(|edge| edge.1).next().or(base)
            }
            Expr::Unit => Some(Omitted::Unit),
            Expr::Fix(body, _) if body.is_leaf() => Some(Omitted::Fix),
            _ => None,
        }
    }

    fn is_same_type(&self, &ours: &Type, theirs: &str) -> Result<Option<bool>, SyntaxError> {
        let (c, theirs) = (self.calculus, self.calculus.dialect().parse_type(theirs)?);
        Ok(Some(
            theirs == ours || !self.target.is_exact() && c.subtype(ours, theirs) && c.subtype(theirs, ours),
        ))
    }

    fn read_result(&self, &ours: &Term, &ty: &Type, theirs: Result<&str, &str>) -> Reading {
        let parse = |text| self.calculus.dialect().parse(text).map_err(|error| unreadable(text, &error));
        let theirs = match theirs.map_err(str::to_owned).and_then(parse) {
            Ok(theirs) => theirs,
            Err(why) if self.target.is_exact() || matches!(ty.kind(), Ty::Base(_)) => {
                return Reading::Unreadable(why);
            }
            Err(_) => return Reading::NotRead,
        };
        if self.target.is_exact() {
            return if theirs == ours {
                Reading::Same
            } else {
                Reading::Differs("another term", String::new())
            };
        }
        let has_structured_part = ty.conjuncts().iter().any(|part| !part.is_leaf());
        let is_structured = |leaf: &Term| leaf.binds() || matches!(leaf.kind(), Expr::Form(_));
        match (has_structured_part, leaves(theirs, None).iter().any(is_structured)) {
            // Any string may stand for a function, even one that reads as a constant.
            (true, false) => Reading::NotRead,
            (false, true) => Reading::Differs("a part that its type does not have", "a function".to_owned()),
            _ => compare_literals(ours, theirs),
        }
    }

    fn observers(&self, e: &Term, ty: &Type) -> Vec<Term> {
        observers(self.calculus, self.vocabulary, *e, *ty)
    }
}

/// The parts of a value, however it is wrapped. An annotation hides them unless it has the `wanted` type.
fn leaves(value: Term, wanted: Option<Type>) -> Vec<Term> {
    let mut found = Vec::new();
    value.walk(&mut |part| match part.kind() {
        Expr::Anno(_, a) => {
            a.conjuncts().iter().any(|&shown| wanted.map_or(!shown.is_leaf(), |base| base == shown))
        }
        Expr::Merge(..) | Expr::Val(_) => true,
        _ => {
            found.push(part);
            false
        }
    });
    found
}

/// Annotations and repeats do not matter: `1`, `1 : Int` and `1 ,, 1` are the same.
fn compare_literals(ours: Term, theirs: Term) -> Reading {
    let literals = |value: Term, base: Type| -> Vec<Term> {
        let is_of_base = |leaf: &Term| matches!(leaf.kind(), Expr::Lit(literal) if literal.ty() == base);
        leaves(value, Some(base)).into_iter().filter(is_of_base).collect()
    };
    let difference = |(base, _): (Type, Omitted)| match (literals(ours, base), literals(theirs, base)) {
        (ours, theirs) if ours.is_empty() && !theirs.is_empty() => {
            Some((0, "a part that its type does not have", base))
        }
        (ours, theirs) if theirs.iter().any(|literal| !ours.contains(literal)) => {
            Some((1, "a wrong literal", base))
        }
        (ours, theirs) if theirs.is_empty() && !ours.is_empty() => Some((2, "a missing part", base)),
        _ => None,
    };
    match BASES.into_iter().filter_map(difference).min_by_key(|difference| difference.0) {
        Some((_, how, base)) => Reading::Differs(how, base.to_string()),
        None => Reading::Same,
    }
}

fn all_literals(e: Term) -> Vec<Literal> {
    let mut literals = Vec::new();
    e.walk(&mut |part| {
        literals.extend(if let Expr::Lit(literal) = part.kind() { Some(literal) } else { None });
        true
    });
    literals
}

fn literal_name(literal: Literal) -> &'static str {
    match literal {
        Literal::Int(_) => "integer",
        Literal::Bool(_) => "Boolean",
        _ => "character",
    }
}

/// The forms of a term but for its literals. Those of types count once, for one may be written many times.
fn structure(e: Term) -> Forms {
    fn of_type(a: Type, forms: &mut Forms) {
        let mut own = Forms::default();
        match a.kind() {
            Ty::And(..) => own.add("intersection type"),
            Ty::Form(form) => own.add(format!("`{}` type", form.notation().template())),
            _ => {}
        }
        forms.absorb(own);
        a.children().into_iter().for_each(|part| of_type(part, forms));
    }
    let mut forms = Forms::default();
    e.walk(&mut |part| {
        match part.kind() {
            Expr::Lam(..) | Expr::Closure(..) => forms.add("lambda"),
            Expr::Fix(..) => forms.add("fixpoint"),
            Expr::App(..) => forms.add("application"),
            Expr::Merge(..) => forms.add("merge"),
            Expr::Anno(..) => forms.add("annotation"),
            Expr::Unit => forms.add("unit"),
            Expr::Form(form) => forms.add(format!("`{}` term", form.notation().template())),
            _ => {}
        }
        part.annotations()
            .into_iter()
            .filter(|_| Syntax::size(&e) <= LARGEST_SEARCHED)
            .for_each(|a| of_type(a, &mut forms));
        true
    });
    forms
}
