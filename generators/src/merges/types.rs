//! Random types, and the neighbours of a type.

use calculi::{Label, Ty, Type};
use smallvec::SmallVec;

use super::Generator;

/// Past this size a type only shrinks, or chains of casts would double it again and again.
const LARGE: u32 = 16;

#[derive(Clone, Copy)]
enum Change {
    Same,
    /// To or from a top-like type.
    Toplike,
    /// An intersection with the whole type on a side.
    Intersect,
    /// A change of the operands, by their variance.
    Inside,
    /// One part of an intersection.
    Part,
    /// Commutes an intersection, or distributes an arrow over one.
    Rearrange,
    /// Any small edit, whatever the variance.
    Blind,
}

#[derive(Clone, Copy)]
enum Shape {
    Leaf,
    Arrow,
    And,
    Form,
}

impl Generator<'_> {
    pub(super) fn leaf_type(&mut self) -> Type {
        self.choices.pick(&self.mix.leaves)
    }

    /// A type of at most `size` nodes.
    pub fn ty(&mut self, size: u32) -> Type {
        if size < 3 {
            return self.leaf_type();
        }
        let forms = self.dialect.types;
        let first = 1 + self.choices.below(size - 2);
        let shape = [
            (4, Shape::Leaf),
            (self.mix.arrows, Shape::Arrow),
            (self.mix.intersections, Shape::And),
            (4 * forms.len() as u32, Shape::Form),
        ];
        match self.choices.weighted(shape) {
            Shape::Leaf => self.leaf_type(),
            Shape::Arrow => Type::arrow(self.ty(first), self.ty(size - 1 - first)),
            Shape::And => Type::and(self.ty(first), self.ty(size - 1 - first)),
            Shape::Form => {
                let (form, label) = (self.choices.pick(forms), self.choices.pick(&Label::GENERATED));
                let arity = form.arity() as u32;
                let operands: SmallVec<[Type; 2]> = (0..arity).map(|_| self.ty((size - 1) / arity)).collect();
                form.ty(label, &operands)
            }
        }
    }

    pub(super) fn small_type(&mut self) -> Type {
        let size = self.choices.weighted([(4, 1), (4, 3), (2, 5), (1, 9)]);
        self.ty(size)
    }

    fn change(&mut self, a: Type, parts: u32) -> Change {
        let compound = u32::from(!a.is_leaf());
        self.choices.weighted([
            (1, Change::Same),
            (1, Change::Toplike),
            (if a.size() < LARGE { 5 } else { 0 }, Change::Intersect),
            (6 * compound, Change::Inside),
            (parts, Change::Part),
            (compound, Change::Rearrange),
            (1, Change::Blind),
        ])
    }

    /// A type that is likely a supertype. Only the calculus can tell.
    pub(super) fn above(&mut self, a: Type) -> Type {
        let is_intersection = matches!(a.kind(), Ty::And(..));
        match self.change(a, if is_intersection { 12 } else { 0 }) {
            Change::Same => a,
            Change::Toplike => self.toplike(),
            Change::Intersect if a.is_leaf() && self.choices.one_in(2) => self.either_order(a, Self::toplike),
            Change::Intersect => {
                let other = if self.choices.one_in(3) { a } else { self.above_part(a) };
                self.either_order(other, |g| g.above_part(a))
            }
            Change::Inside => self.inside(a, Self::above, Self::below),
            Change::Part => self.above_part(a),
            Change::Rearrange => rearranged(a),
            Change::Blind => self.nearby(a),
        }
    }

    /// A type that is likely a subtype.
    pub(super) fn below(&mut self, a: Type) -> Type {
        match self.change(a, 0) {
            Change::Toplike | Change::Intersect if a == Type::TOP => self.small_type(),
            Change::Same | Change::Toplike | Change::Part => a,
            Change::Intersect => self.either_order(a, Self::small_type),
            Change::Inside => self.inside(a, Self::below, Self::above),
            Change::Rearrange => rearranged(a),
            Change::Blind => self.nearby(a),
        }
    }

    /// A supertype of one part. For a function it suits another function among the parts too.
    pub(super) fn above_part(&mut self, a: Type) -> Type {
        let parts = a.conjuncts();
        let at = self.choices.below(parts.len() as u32) as usize;
        let mut others = parts.iter().cycle().skip(at + 1).take(parts.len() - 1);
        let second =
            others.find_map(|other| if let Ty::Arrow(input, _) = other.kind() { Some(input) } else { None });
        match (parts[at].kind(), second) {
            (Ty::Arrow(input, result), Some(second))
                if !self.is_subtype(input, second) && input.size() < LARGE =>
            {
                Type::arrow(Type::and(input, second), result)
            }
            _ if self.choices.one_in(3) => parts[at],
            _ => self.inside(parts[at], Self::above, Self::below),
        }
    }

    /// What `above` gives, if the calculus takes it for a supertype.
    pub(super) fn supertype(&mut self, a: Type) -> Type {
        let b = self.above(a);
        if self.is_subtype(a, b) { b } else { a }
    }

    fn toplike(&mut self) -> Type {
        match self.choices.below(5) {
            0 | 1 => Type::TOP,
            2 | 3 => Type::arrow(self.leaf_type(), self.toplike()),
            _ => Type::and(Type::TOP, self.toplike()),
        }
    }

    fn either_order(&mut self, a: Type, other: impl FnOnce(&mut Self) -> Type) -> Type {
        let b = other(self);
        if self.choices.one_in(2) { Type::and(b, a) } else { Type::and(a, b) }
    }

    fn inside(
        &mut self,
        a: Type,
        with: fn(&mut Self, Type) -> Type,
        against: fn(&mut Self, Type) -> Type,
    ) -> Type {
        let (is_arrow, kept) = (matches!(a.kind(), Ty::Arrow(..)), self.choices.below(3) as usize);
        a.map(|position, operand| match position {
            _ if position == kept => operand,
            // A near miss: the wrong variance.
            _ if self.choices.one_in(8) => {
                if position == 0 && is_arrow {
                    with(self, operand)
                } else {
                    against(self, operand)
                }
            }
            0 if is_arrow => against(self, operand),
            _ => with(self, operand),
        })
    }

    /// A type that differs in one place.
    pub(super) fn nearby(&mut self, a: Type) -> Type {
        let children = a.children();
        let position = self.choices.below(children.len().max(1) as u32) as usize;
        match (self.choices.below(if a.is_leaf() { 3 } else { 9 }), a.kind()) {
            (0, _) => self.leaf_type(),
            (1, _) => self.either_order(a, Self::leaf_type),
            (2, _) => self.ty(3),
            (3, _) => children[position],
            (4, Ty::Form(form)) => form.notation().ty(self.choices.pick(&Label::GENERATED), form.operands()),
            _ => a.with_child(position, self.nearby(children[position])),
        }
    }
}

fn rearranged(a: Type) -> Type {
    match (a.kind(), &a.children().iter().map(|child| child.kind()).collect::<SmallVec<[Ty; 2]>>()[..]) {
        (Ty::And(..), &[Ty::Arrow(input, first), Ty::Arrow(_, second)]) => {
            Type::arrow(input, Type::and(first, second))
        }
        (Ty::And(left, right), _) => Type::and(right, left),
        (Ty::Arrow(input, _), &[_, Ty::And(first, second)]) => {
            Type::and(Type::arrow(input, first), Type::arrow(input, second))
        }
        _ => a,
    }
}

/// A subtype with one part of each shape, so that a plain merge can inhabit it.
pub(super) fn separated(a: Type) -> Type {
    let mut parts: SmallVec<[Type; 8]> = SmallVec::new();
    let same_shape = |a: Type, b: Type| a.map(|_, _| Type::TOP) == b.map(|_, _| Type::TOP);
    for part in a.conjuncts().into_iter().filter(|&part| part != Type::TOP) {
        let Some(known) = parts.iter_mut().find(|known| same_shape(**known, part)) else {
            parts.push(part);
            continue;
        };
        let (is_arrow, others) = (matches!(part.kind(), Ty::Arrow(..)), part.children());
        *known = known.map(|position, operand| match position {
            _ if operand == others[position] => operand,
            0 if is_arrow => Type::TOP,
            _ => Type::and(operand, others[position]),
        });
    }
    Type::meet(parts)
}
