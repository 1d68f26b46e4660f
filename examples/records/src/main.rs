//! `bidirectional` with single-field records: `{l = e}`, `e.l` and `{l : A}`.

use mergefuzz::{
    Cases, Context, Extension, Judgments, Notation, Proposals, Reducts, Rule, Term, Ty, Type, rules,
};

static RECORD: Notation = Notation::value("{$l = $_}");
static PROJECTION: Notation = Notation::new("$_.$l");
static RECORD_TYPE: Notation = Notation::new("{$l : $_}");

rules! {
    RULES:
    TL_RCD = "TL-RCD" [field = "toplike A"] "toplike {l : A}";
    S_RCD = "S-RCD" [label = "l = m", field = "A <: B"] "{l : A} <: {m : B}";
    D_RCD = "D-RCD" [apart = "l /= m, or A * B"] "{l : A} * {m : B}";
    D_RCDOTHER = "D-RCDOTHER" ["B is a base or function type"] "{l : A} * B, and B * {l : A}";
    CON_RCD = "CON-RCD" [fields = "v1 ~~ v2"] "{l = v1} ~~ {m = v2}";
    TYP_RCD = "TYP-RCD" ["G |- e => A"] "G |- {l = e} => {l : A}";
    TYP_PROJ = "TYP-PROJ" ["G |- e => {m : A}", label = "l = m"] "G |- e.l => A";
    TYP_PROJTOP = "TYP-PROJTOP" ["G |- e => Top"] "G |- e.l => Top";
    CAST_RCD = "CAST-RCD" [label = "l = m", not_toplike = "not toplike {m : A}", "v -->A v'"]
        "{l = v} -->{m : A} {m = v'}";
    STEP_RCD = "STEP-RCD" ["e --> e'"] "{l = e} --> {l = e'}";
    STEP_PROJ = "STEP-PROJ" ["e --> e'"] "e.l --> e'.l";
    STEP_PROJRCD = "STEP-PROJRCD" [value = "v is a value"] "{l = v}.l --> v";
    STEP_PROJTOP = "STEP-PROJTOP" [] "().l --> ()";
}

struct Records;

impl Extension for Records {
    fn rules(&self) -> &'static [&'static Rule] {
        RULES
    }

    fn term_forms(&self) -> &'static [&'static Notation] {
        const { &[&RECORD, &PROJECTION] }
    }

    fn type_forms(&self) -> &'static [&'static Notation] {
        const { &[&RECORD_TYPE] }
    }

    fn toplike(&self, j: Judgments, ty: Type) -> bool {
        RECORD_TYPE.of_type(ty).is_some_and(|(_, [a])| j.by(&TL_RCD, |r| r.needs("field", || j.toplike(a))))
    }

    fn subtype(&self, j: Judgments, sub: Type, sup: Type) -> bool {
        let (Some((l, [a])), Some((m, [b]))) = (RECORD_TYPE.of_type(sub), RECORD_TYPE.of_type(sup)) else {
            return false;
        };
        j.by(&S_RCD, |r| r.needs("label", || l == m) && r.needs("field", || j.subtype(a, b)))
    }

    fn disjoint(&self, j: Judgments, left: Type, right: Type) -> bool {
        let other = |ty: Type| j.by(&D_RCDOTHER, |_| matches!(ty.kind(), Ty::Base(_) | Ty::Arrow(..)));
        match (RECORD_TYPE.of_type(left), RECORD_TYPE.of_type(right)) {
            (Some((l, [a])), Some((m, [b]))) => {
                j.by(&D_RCD, |r| r.needs("apart", || l != m || j.disjoint(a, b)))
            }
            (Some(_), None) => other(right),
            (None, Some(_)) => other(left),
            (None, None) => false,
        }
    }

    fn consistent(&self, j: Judgments, left: Term, right: Term) -> bool {
        let (Some((_, [v1])), Some((_, [v2]))) = (RECORD.of_term(left), RECORD.of_term(right)) else {
            return false;
        };
        j.by(&CON_RCD, |r| r.needs("fields", || j.consistent(v1, v2)))
    }

    fn infer(&self, j: Judgments, context: Context, term: Term) -> Option<Type> {
        if let Some((l, [e])) = RECORD.of_term(term) {
            return j.by(&TYP_RCD, |_| Some(RECORD_TYPE.ty(l, &[j.infer(context, e)?])));
        }
        let (l, [e]) = PROJECTION.of_term(term)?;
        let ty = j.infer(context, e)?;
        match RECORD_TYPE.of_type(ty) {
            Some((m, [a])) => j.by(&TYP_PROJ, |r| r.needs("label", || l == m).then_some(a)),
            None => j.by(&TYP_PROJTOP, |_| (ty == Type::TOP).then_some(ty)),
        }
    }

    fn cast(&self, j: Judgments, value: Term, target: Type, out: &mut Reducts<Term>) {
        if let (Some((l, [v])), Some((m, [a]))) = (RECORD.of_term(value), RECORD_TYPE.of_type(target))
            && let Some(rule) = j.rule(&CAST_RCD)
            && rule.needs("label", || l == m)
            && rule.needs("not_toplike", || !j.toplike(target))
        {
            for cast in j.cast(v, a).iter() {
                out.add(rule.gives_from(RECORD.term(m, &[cast.term]), &[cast]));
            }
        }
    }

    fn step(&self, j: Judgments, term: Term, out: &mut Reducts<Term>) {
        for (form, congruence) in [(&RECORD, &STEP_RCD), (&PROJECTION, &STEP_PROJ)] {
            if let (Some((l, [e])), Some(rule)) = (form.of_term(term), j.rule(congruence)) {
                for step in j.step(e).iter() {
                    out.add(rule.gives_inside(form.term(l, &[step.term]), 0, step));
                }
            }
        }
        let Some((l, [e])) = PROJECTION.of_term(term) else { return };
        if let Some((m, [v])) = RECORD.of_term(e)
            && let Some(rule) = j.rule(&STEP_PROJRCD)
            && l == m
            && rule.needs("value", || v.is_value())
        {
            out.add(rule.gives(v));
        }
        if e == Term::unit()
            && let Some(rule) = j.rule(&STEP_PROJTOP)
        {
            out.add(rule.gives(e));
        }
    }

    fn refines(&self, j: Judgments, new: Type, old: Type) -> bool {
        match (RECORD_TYPE.of_type(new), RECORD_TYPE.of_type(old)) {
            (Some((l, [a])), Some((m, [b]))) => l == m && j.refines(a, b),
            _ => false,
        }
    }
}

impl Cases for Records {
    fn introduce(&self, g: &mut Proposals, wanted: Type) -> Option<Term> {
        let (l, [a]) = RECORD_TYPE.of_type(wanted)?;
        Some(RECORD.term(l, &[g.term(a)?]))
    }

    fn using(&self, g: &mut Proposals, e: Term, ty: Type) -> Option<Term> {
        let (cast, part) = g.part(e, ty);
        Some(match (g.below(4), RECORD_TYPE.of_type(part)) {
            (0..3, Some((l, [_]))) => PROJECTION.term(l, &[cast]),
            // Any label at all, which the checker will mostly refuse.
            (3, _) => PROJECTION.term(g.label(), &[cast]),
            _ => RECORD.term(g.label(), &[e]),
        })
    }
}

fn main() -> std::process::ExitCode {
    mergefuzz::main_with("records", &Records)
}
