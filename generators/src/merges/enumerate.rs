//! Every closed well-typed term up to a size, smallest first.
//!
//! All closed terms, typed or not, are numbered. A range of numbers is then a unit of work that needs no
//! memory of any other, and an ill-typed subterm skips at once the whole block of terms that contain it.

use std::ops::Range;

use calculi::{Binders, Context, Expr, Label, MergeCalculus, Notation, Term, Type};
use smallvec::SmallVec;

use super::{Vocabulary, literal};

/// Past this size the numbers would not fit in 64 bits. No machine gets near it.
pub const LARGEST_ENUMERATED: u32 = 22;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Type,
    Term,
    /// What stands in `<v>`.
    Value,
    /// A term under the binder of its parent.
    Body,
}

#[derive(Clone, Copy)]
enum Shape {
    Type(Type),
    Constant(Term),
    Variable(u32),
    Arrow,
    And,
    TypeForm(&'static Notation, Label),
    Lam,
    Fix,
    App,
    Merge,
    Anno,
    BareLam,
    BareFix,
    Val,
    Closure,
    Form(&'static Notation, Label),
}

/// The operands chosen so far, in the order of their sorts.
#[derive(Default)]
struct Operands {
    types: SmallVec<[Type; 2]>,
    terms: SmallVec<[Term; 2]>,
}

#[derive(Clone, Copy)]
enum Item {
    Type(Type),
    Term(Term),
}

impl Shape {
    fn build(self, Operands { types, terms }: &Operands) -> Item {
        Item::Term(match self {
            Shape::Type(a) => return Item::Type(a),
            Shape::Arrow => return Item::Type(Type::arrow(types[0], types[1])),
            Shape::And => return Item::Type(Type::and(types[0], types[1])),
            Shape::TypeForm(notation, label) => return Item::Type(notation.ty(label, types)),
            Shape::Constant(e) => e,
            Shape::Variable(index) => Term::var(index),
            Shape::Lam => Term::lam(types[0], terms[0], types[1]),
            Shape::Fix => Term::fix(terms[0], types[0]),
            Shape::App => Term::app(terms[0], terms[1]),
            Shape::Merge => Term::merge(terms[0], terms[1]),
            Shape::Anno => Term::anno(terms[0], types[0]),
            Shape::BareLam => Term::new(Expr::BareLam(terms[0])),
            Shape::BareFix => Term::new(Expr::BareFix(terms[0])),
            Shape::Val => Term::val(terms[0]),
            Shape::Closure => Term::new(Expr::Closure(types[0], terms[0], types[1])),
            Shape::Form(notation, label) => notation.term(label, terms),
        })
    }
}

#[derive(Clone, Copy)]
struct Slot {
    sort: Sort,
    depth: u32,
    size: u32,
    count: u64,
}

/// The items of one shape whose operands have fixed sizes. The first operand varies slowest.
struct Block {
    shape: Shape,
    slots: SmallVec<[Slot; 3]>,
    count: u64,
}

/// The numbering of the terms of one calculus.
pub struct Enumeration {
    /// By size, then sort, then the number of variables in scope.
    blocks: Vec<[Vec<Vec<Block>>; 3]>,
}

fn shapes(
    calculus: &dyn MergeCalculus,
    vocabulary: &Vocabulary,
    sort: Sort,
    depth: u32,
) -> Vec<(Shape, Vec<Sort>)> {
    let dialect = calculus.dialect();
    let forms = |notations: &[&'static Notation], shape: fn(&'static Notation, Label) -> Shape| {
        let labels =
            |notation: &Notation| Label::GENERATED.into_iter().take(if notation.has_label() { 2 } else { 1 });
        let each =
            notations.iter().flat_map(|&notation| labels(notation).map(move |label| (notation, label)));
        each.map(|(notation, label)| (shape(notation, label), vec![sort; notation.arity()]))
            .collect::<Vec<_>>()
    };
    if sort == Sort::Type {
        let leaves = vocabulary.bases.iter().map(|&base| Type::base(base)).chain([Type::TOP]);
        let compound = [(Shape::Arrow, vec![sort; 2]), (Shape::And, vec![sort; 2])];
        return leaves
            .map(|a| (Shape::Type(a), vec![]))
            .chain(compound)
            .chain(forms(dialect.types, Shape::TypeForm))
            .collect();
    }
    let count = |base| if base == calculi::Base::Int { 2 } else { 1 };
    let literals = vocabulary.bases.iter().flat_map(|&base| (0..count(base)).map(move |n| literal(base, n)));
    let mut all: Vec<_> =
        literals.chain(vocabulary.unit.then(Term::unit)).map(|e| (Shape::Constant(e), vec![])).collect();
    all.extend([(Shape::Anno, vec![Sort::Type, sort]), (Shape::Merge, vec![sort; 2])]);
    if sort == Sort::Value {
        all.push((Shape::Closure, vec![Sort::Type, Sort::Type, Sort::Body]));
        return all;
    }
    all.extend((0..depth).map(|index| (Shape::Variable(index), vec![])));
    all.push((Shape::App, vec![sort; 2]));
    let [lambda, fix] = match dialect.binders {
        Binders::Bare => [(Shape::BareLam, vec![Sort::Body]), (Shape::BareFix, vec![Sort::Body])],
        _ => [
            (Shape::Lam, vec![Sort::Type, Sort::Type, Sort::Body]),
            (Shape::Fix, vec![Sort::Type, Sort::Body]),
        ],
    };
    all.push(lambda);
    all.extend(vocabulary.fix.then_some(fix));
    all.extend(dialect.wrapped_values.then(|| (Shape::Val, vec![Sort::Value])));
    all.extend(forms(dialect.terms, Shape::Form));
    all
}

impl Enumeration {
    /// Numbers the terms up to a size, which is at most [`LARGEST_ENUMERATED`].
    pub fn new(calculus: &dyn MergeCalculus, vocabulary: &Vocabulary, largest: u32) -> Self {
        let mut numbering = Enumeration { blocks: vec![Default::default()] };
        for size in 1..=largest {
            let at_depth = |sort, depth| {
                let mut blocks = Vec::new();
                for (shape, sorts) in shapes(calculus, vocabulary, sort, depth) {
                    numbering.divide(shape, &sorts, depth, size - 1, SmallVec::new(), &mut blocks);
                }
                blocks
            };
            let terms = (0..=largest - size).map(|depth| at_depth(Sort::Term, depth)).collect();
            let row = [vec![at_depth(Sort::Type, 0)], terms, vec![at_depth(Sort::Value, 0)]];
            numbering.blocks.push(row);
        }
        numbering
    }

    /// Adds a block for each way to share `size` among the operands.
    fn divide(
        &self,
        shape: Shape,
        sorts: &[Sort],
        depth: u32,
        size: u32,
        slots: SmallVec<[Slot; 3]>,
        out: &mut Vec<Block>,
    ) {
        let Some((&sort, rest)) = sorts.split_first() else {
            let count = slots.iter().fold(1, |count: u64, slot| count.saturating_mul(slot.count));
            return out.extend((size == 0 && count > 0).then_some(Block { shape, slots, count }));
        };
        let inner = match sort {
            Sort::Type | Sort::Value => 0,
            Sort::Term => depth,
            Sort::Body => depth + 1,
        };
        for share in 1..=size {
            let mut slot = Slot { sort, depth: inner, size: share, count: 0 };
            slot.count =
                self.blocks_of(slot).iter().fold(0, |count, block| block.count.saturating_add(count));
            self.divide(shape, rest, depth, size - share, slots.iter().copied().chain([slot]).collect(), out);
        }
    }

    fn blocks_of(&self, slot: Slot) -> &[Block] {
        let sort = if slot.sort == Sort::Body { Sort::Term } else { slot.sort };
        &self.blocks[slot.size as usize][sort as usize][slot.depth as usize]
    }

    fn closed(&self) -> impl Iterator<Item = &Block> {
        (1..self.blocks.len() as u32)
            .flat_map(|size| self.blocks_of(Slot { sort: Sort::Term, depth: 0, size, count: 0 }))
    }

    /// How many numbers there are.
    pub fn numbers(&self) -> u64 {
        self.closed().fold(0, |count, block| block.count.saturating_add(count))
    }

    /// The well-typed terms with these numbers, in order, each with its number.
    pub fn terms(&self, calculus: &dyn MergeCalculus, numbers: Range<u64>) -> Vec<(u64, Term)> {
        let mut terms = Vec::new();
        Walk { numbering: self, calculus }.blocks(
            self.closed(),
            Some(Context::EMPTY),
            numbers,
            &mut |number, item| {
                if let Item::Term(e) = item
                    && !is_bare_binder(e)
                {
                    terms.push((number, e));
                }
            },
        );
        terms
    }
}

/// A bare binder has a type only where it is checked against one, so its parent must decide.
fn is_bare_binder(e: Term) -> bool {
    matches!(e.kind(), Expr::BareLam(_) | Expr::BareFix(_))
}

struct Walk<'a> {
    numbering: &'a Enumeration,
    calculus: &'a dyn MergeCalculus,
}

type Visit<'a> = &'a mut dyn FnMut(u64, Item);

impl Walk<'_> {
    /// With a context, only the terms that are well-typed in it.
    fn blocks<'b>(
        &self,
        blocks: impl Iterator<Item = &'b Block>,
        context: Option<Context>,
        numbers: Range<u64>,
        visit: Visit,
    ) {
        let mut start = 0u64;
        for block in blocks {
            let end = start.saturating_add(block.count);
            if start < numbers.end && numbers.start < end {
                let within = numbers.start.saturating_sub(start)..numbers.end.min(end) - start;
                self.fill(block, 0, context, &mut Operands::default(), within, &mut |number, item| {
                    visit(start + number, item)
                });
            }
            start = end;
        }
    }

    fn fill(
        &self,
        block: &Block,
        at: usize,
        context: Option<Context>,
        operands: &mut Operands,
        numbers: Range<u64>,
        visit: Visit,
    ) {
        let Some(&slot) = block.slots.get(at) else {
            return match (block.shape.build(operands), context) {
                (Item::Term(e), Some(context))
                    if !is_bare_binder(e) && self.calculus.infer(context, e).is_none() => {}
                (item, _) => visit(0, item),
            };
        };
        let stride: u64 = block.slots[at + 1..].iter().map(|slot| slot.count).product();
        let inner = self.context_of(block, at, context, operands);
        let own = numbers.start / stride..numbers.end.div_ceil(stride);
        self.blocks(self.numbering.blocks_of(slot).iter(), inner, own, &mut |number, item| {
            let start = number * stride;
            let rest = numbers.start.saturating_sub(start)..stride.min(numbers.end - start);
            match item {
                Item::Type(a) => operands.types.push(a),
                Item::Term(e) => operands.terms.push(e),
            }
            self.fill(block, at + 1, context, operands, rest, &mut |number, item| {
                visit(start + number, item)
            });
            match item {
                Item::Type(_) => drop(operands.types.pop()),
                Item::Term(_) => drop(operands.terms.pop()),
            }
        });
    }

    /// The context in which an operand must be well-typed, if it must.
    fn context_of(
        &self,
        block: &Block,
        at: usize,
        context: Option<Context>,
        operands: &mut Operands,
    ) -> Option<Context> {
        let (slot, context) = (block.slots[at], context?);
        let inner = match slot.sort {
            Sort::Term if slot.size > 2 => context,
            Sort::Body if slot.size > 2 => context.with(*operands.types.first()?),
            _ => return None,
        };
        if at + 1 < block.slots.len() {
            return Some(inner);
        }
        // A changed rule may not look at its last operand. Then it takes even this one.
        operands.terms.push(Term::app(Term::int(0), Term::int(0)));
        let unchecked =
            matches!(block.shape.build(operands), Item::Term(e) if self.calculus.infer(context, e).is_some());
        operands.terms.pop();
        (!unchecked).then_some(inner)
    }
}
