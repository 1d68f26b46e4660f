//! Terms that look into the value of a case: they cast it, call it, and set it beside a rival.
//!
//! A *rival* is a literal of a type that is disjoint from the value's. If a cast has left a part behind that it should
//! have dropped, that part and the rival compete, and the wrong one may win.

use calculi::{Base, Context, MergeCalculus, Term, Ty, Type};
use generators::merges::{Generator, Vocabulary, literal};
use generators::{Choices, Seeded};

/// How many further requests one case may take to cast and call it.
const MOST_CALLS_AND_CASTS: usize = 10;

/// Each function is called on up to so many arguments, and so is each function that it returns.
const ARGUMENTS: u64 = 4;

/// Generated cases use the first literals of a type, so these two differ from theirs and from each other.
const RIVAL: u32 = 13;
const DROPPED: u32 = 14;

pub(super) fn observers(c: &impl MergeCalculus, vocabulary: &Vocabulary, e: Term, ty: Type) -> Vec<Term> {
    let mut observing = Observing { c, vocabulary, found: Vec::new() };
    (0..ARGUMENTS).for_each(|round| observing.look_into(e, ty, round));
    observing.set_beside_rivals(e, ty);
    observing.found.retain(|&observer| observer != e);
    observing.found
}

struct Observing<'a, C> {
    c: &'a C,
    vocabulary: &'a Vocabulary,
    found: Vec<Term>,
}

impl<C: MergeCalculus> Observing<'_, C> {
    /// Casts `e` to each part of its type, and uses each part until a base type is left.
    fn look_into(&mut self, e: Term, ty: Type, round: u64) {
        let mut parts = ty.conjuncts();
        parts.sort_by_key(|part| (part.size(), part.fingerprint()));
        parts.dedup();
        for part in parts.into_iter().filter(|&part| !self.c.toplike(part)) {
            if self.found.len() >= MOST_CALLS_AND_CASTS {
                return;
            }
            let cast = if part == ty { e } else { Term::anno(e, part) };
            let mut choices = Seeded::new(part.fingerprint() ^ round);
            let mut generator = Generator::new(self.c, self.vocabulary, &mut choices);
            let user = match part.kind() {
                Ty::Base(_) => {
                    self.found.extend((!self.found.contains(&cast)).then_some(cast));
                    continue;
                }
                Ty::Arrow(input, result) => {
                    generator.inhabitant(input, 2).map(|argument| match self.rival_base(input, round) {
                        Some(base) if round % 2 == 1 => call_with_more(cast, (input, result), argument, base),
                        _ => Term::app(cast, argument),
                    })
                }
                _ => generator.eliminated(cast, part),
            };
            if let Some(user) = user
                && let Some(smaller) = self.c.infer(Context::EMPTY, user).filter(|it| it.size() < part.size())
            {
                self.look_into(user, smaller, round);
            }
        }
    }

    /// A base type that is disjoint from `ty`.
    fn rival_base(&self, ty: Type, choice: u64) -> Option<Base> {
        let bases = self.vocabulary.bases.iter().copied();
        let free: Vec<_> = bases.filter(|&base| self.c.disjoint(ty, Type::base(base))).collect();
        // Programs lack characters most often, and a rival that they fail on would hide the case behind it.
        let liked = free.iter().filter(|&&base| base != Base::Char).count();
        free.get(choice as usize % liked.max(1)).copied()
    }

    /// Sets `e` beside a rival twice: as a result, and as the parameter of a function that is given more than it takes.
    fn set_beside_rivals(&mut self, e: Term, ty: Type) {
        let choices: &mut dyn Choices = &mut Seeded::new(calculi::Syntax::fingerprint(&e));
        let Some(base) = self.rival_base(ty, choices.below(6).into()) else { return };
        let (rival, rival_type) = (literal(base, RIVAL), Type::base(base));
        let mut beside = |it| {
            Term::anno(
                if choices.one_in(2) { Term::merge(rival, it) } else { Term::merge(it, rival) },
                rival_type,
            )
        };
        let (result, function) = (beside(e), Term::lam(ty, beside(Term::var(0)), rival_type));
        let direct = Term::app(function, Term::merge(e, literal(base, DROPPED)));
        let is_direct = choices.one_in(2) && self.c.infer(Context::EMPTY, direct).is_some();
        self.found.extend([
            result,
            if is_direct { direct } else { call_with_more(function, (ty, rival_type), e, base) },
        ]);
    }
}

/// `(f : A & R -> B) (argument ,, r)`, where the function must drop the `r` that its cast lets through.
fn call_with_more(function: Term, (input, result): (Type, Type), argument: Term, base: Base) -> Term {
    let wider = Term::anno(function, Type::arrow(Type::and(input, Type::base(base)), result));
    Term::app(wider, Term::merge(argument, literal(base, DROPPED)))
}
