//! The differential properties: acceptance, types, and behaviour by observation.

use calculi::{Expr, MergeCalculus, Term, Ty, Type};
use generators::Seeded;
use generators::merges::{Generator, Vocabulary};

use super::Property;
use super::statements::*;
use super::{Explanation, Verdicts};
use crate::console::printable;
use crate::evaluation::{self, Outcome, stop_at_fork};
use crate::peer::{NoReply, Peer, Reply, Trouble, tree};
use crate::switches::Omitted;

/// How many further requests one case may take.
const MOST_OBSERVATIONS: usize = 6;

/// Whether a term keeps to what the other side has.
fn keeps_to(omit: &[Omitted], e: Term) -> bool {
    fn has_type(omit: &[Omitted], a: Type) -> bool {
        let bases = [(Type::INT, Omitted::Int), (Type::BOOL, Omitted::Bool), (Type::CHAR, Omitted::Char)];
        bases.iter().all(|(base, name)| *base != a || !omit.contains(name))
            && a.children().iter().all(|&part| has_type(omit, part))
    }
    let own = match e.kind() {
        Expr::Unit => !omit.contains(&Omitted::Unit),
        Expr::Fix(..) => !omit.contains(&Omitted::Fix),
        Expr::Lit(literal) => has_type(omit, literal.ty()),
        _ => true,
    };
    own && e.annotations().iter().all(|&a| has_type(omit, a))
        && e.children().iter().all(|&child| keeps_to(omit, child))
}

/// Our run of a term: how it ends, in what, and after how many steps.
fn run(c: &impl MergeCalculus, e: Term, v: &Verdicts) -> (Outcome, Term, u32) {
    let run = evaluation::run(c, &e, v.limits, |_, successors, _| stop_at_fork(successors));
    (run.outcome.unwrap_or(Outcome::Ambiguous), run.last, run.steps)
}

/// The literals of one base type in a value, however it is wrapped.
fn literals(value: Term, base: Type) -> Vec<Term> {
    let mut found = Vec::new();
    value.walk(&mut |part| {
        found.extend(matches!(part.kind(), Expr::Lit(literal) if literal.ty() == base).then_some(part));
        match part.kind() {
            Expr::Anno(_, a) => a.conjuncts().contains(&base),
            kind => matches!(kind, Expr::Merge(..) | Expr::Val(_)),
        }
    });
    found
}

/// Compares the two sides on one term. `false` if it uses what the other side lacks.
pub fn check(
    peer: &Peer,
    c: &impl MergeCalculus,
    vocabulary: &Vocabulary,
    e: Term,
    ty: Option<Type>,
    v: &mut Verdicts,
) -> bool {
    let is_case = keeps_to(&peer.against.omit, e);
    if is_case {
        Comparison { peer, c, vocabulary, v }.case(e, ty);
    }
    is_case
}

struct Comparison<'a, 'v, C> {
    peer: &'a Peer,
    c: &'a C,
    vocabulary: &'a Vocabulary,
    v: &'a mut Verdicts<'v>,
}

impl<C: MergeCalculus> Comparison<'_, '_, C> {
    fn fail<T>(&mut self, property: Property, cause: &str, request: Term, reason: String) -> Option<T> {
        self.v.fail(property, || cause.to_owned(), || Explanation::new(reason).with("request", request));
        None
    }

    fn ask(&mut self, e: Term) -> Option<Reply> {
        match self.peer.ask(&tree::request(e), self.v.explains()) {
            Ok(reply) => {
                [CRASH, HANG, PROTOCOL].into_iter().for_each(|property| self.v.pass(property));
                Some(reply)
            }
            Err(Trouble::Lost | Trouble::NoReply(NoReply::Interrupted)) => None,
            Err(Trouble::Malformed(what)) => self.fail(PROTOCOL, "a malformed reply", e, what),
            Err(Trouble::NoReply(no_reply)) => {
                let (property, cause) = match no_reply {
                    NoReply::Hung(_) => (HANG, "no reply in time"),
                    NoReply::Oversized => (PROTOCOL, "an oversized reply"),
                    _ => (CRASH, "the program ended"),
                };
                self.fail(property, cause, e, format!("the other program {no_reply}"))
            }
        }
    }

    /// Reads a part of a reply with one of our parsers.
    fn read<T>(
        &mut self,
        e: Term,
        text: Result<String, String>,
        parse: impl Fn(&str) -> Result<T, calculi::SyntaxError>,
    ) -> Option<T> {
        let unreadable = |text: &str, error: calculi::SyntaxError| {
            format!("cannot read `{}`: {}", printable(text, 200), error.message)
        };
        match text.and_then(|text| parse(&text).map_err(|error| unreadable(&text, error))) {
            Ok(parsed) => Some(parsed),
            Err(why) => self.fail(PROTOCOL, "an unreadable type or result", e, why),
        }
    }

    fn rejected<T>(&mut self, e: Term, ty: Type) -> Option<T> {
        self.fail(
            ACCEPTANCE,
            "a well-typed term is rejected",
            e,
            format!("the other program rejects `{e}`, which has type {ty}"),
        )
    }

    fn case(&mut self, e: Term, ty: Option<Type>) -> Option<()> {
        let Some(ty) = ty else { return self.ill_typed(e) };
        let (outcome, value, steps) = run(self.c, e, self.v);
        (self.v.outcome, self.v.steps) = (Some(outcome), steps);
        if outcome == Outcome::Fuel {
            // An interpreter without fuel would hang on it, and be right to.
            [ACCEPTANCE, SAME_TYPE, BEHAVIOUR]
                .into_iter()
                .for_each(|property| self.v.unsure(property, "the term does not end, so it was not sent"));
            return None;
        }
        let reply = self.ask(e)?;
        let theirs = reply.ty.clone().or_else(|| self.rejected(e, ty))?;
        self.v.pass(ACCEPTANCE);
        let dialect = self.c.dialect();
        let theirs = self.read(e, Ok(theirs), |text| dialect.parse_type(text))?;
        if theirs != ty
            && (self.peer.against.exact || !self.c.subtype(ty, theirs) || !self.c.subtype(theirs, ty))
        {
            return self.fail(
                SAME_TYPE,
                "",
                e,
                format!("the other program gives the type {theirs}, not {ty}"),
            );
        }
        self.v.pass(SAME_TYPE);
        if outcome != Outcome::Value {
            self.v.unsure(BEHAVIOUR, "our own run has no single result");
        } else if self.peer.against.exact {
            let result = self.result(e, reply)?;
            if result != value {
                return self.fail(
                    BEHAVIOUR,
                    "",
                    e,
                    format!("the other program gives `{result}`, not `{value}`"),
                );
            }
            self.v.pass(BEHAVIOUR);
        } else if self.v.wants(BEHAVIOUR) {
            let mut observations = Vec::new();
            self.observations(e, ty, &mut observations);
            observations.into_iter().try_for_each(|(observer, base)| self.observe(observer, base))?;
        }
        Some(())
    }

    fn ill_typed(&mut self, e: Term) -> Option<()> {
        self.v.outcome = Some(Outcome::IllTyped);
        let Some(theirs) = self.ask(e)?.ty else {
            self.v.pass(ACCEPTANCE);
            return Some(());
        };
        let why = self
            .c
            .judge()
            .derivation(|| self.c.infer(calculi::Context::EMPTY, e))
            .1
            .err()
            .unwrap_or_default();
        let reason = format!(
            "the other program gives the type {} to an ill-typed term: {why}",
            printable(&theirs, 200)
        );
        self.fail(ACCEPTANCE, "an ill-typed term is accepted", e, reason)
    }

    fn result(&mut self, e: Term, reply: Reply) -> Option<Term> {
        let dialect = self.c.dialect();
        if reply.result.is_none() {
            self.v.unsure(BEHAVIOUR, "the other program gave up");
        }
        self.read(e, reply.result?, |text| dialect.parse(text))
    }

    /// Terms of base type that look into `e`: a cast to each part of its type, and calls of each function.
    fn observations(&self, e: Term, ty: Type, out: &mut Vec<(Term, Type)>) {
        let mut parts = ty.conjuncts();
        parts.sort_by_key(|part| (part.size(), part.fingerprint()));
        parts.dedup();
        for part in parts.into_iter().filter(|&part| !self.c.toplike(part)) {
            let cast = if part == ty { e } else { Term::anno(e, part) };
            // The arguments depend on the type alone, so they hold still while the term shrinks.
            for seed in 0..2 {
                let mut choices = Seeded::new(part.fingerprint() ^ seed);
                let mut generator = Generator::new(self.c, self.vocabulary, &mut choices);
                let observer = match part.kind() {
                    _ if out.len() == MOST_OBSERVATIONS => return,
                    Ty::Base(_) => {
                        out.push((cast, part));
                        break;
                    }
                    Ty::Arrow(input, _) => {
                        generator.inhabitant(input, 2).map(|argument| Term::app(cast, argument))
                    }
                    _ => generator.eliminated(cast, part),
                };
                if let Some(observer) = observer
                    && let Some(smaller) = self
                        .c
                        .infer(calculi::Context::EMPTY, observer)
                        .filter(|result| result.size() < part.size())
                {
                    self.observations(observer, smaller, out);
                }
            }
        }
    }

    fn observe(&mut self, observer: Term, base: Type) -> Option<()> {
        let (outcome, value, _) = run(self.c, observer, self.v);
        let Some(&ours) = literals(value, base).first().filter(|_| outcome == Outcome::Value) else {
            return Some(());
        };
        let reply = self.ask(observer)?;
        reply.ty.as_ref().or_else(|| self.rejected(observer, base))?;
        let result = self.result(observer, reply)?;
        let theirs = literals(result, base);
        if theirs.is_empty() || theirs.iter().any(|&literal| literal != ours) {
            return self.fail(
                BEHAVIOUR,
                "",
                observer,
                format!("for `{observer}` the other program gives `{result}`, not `{ours}`"),
            );
        }
        self.v.pass(BEHAVIOUR);
        Some(())
    }
}
