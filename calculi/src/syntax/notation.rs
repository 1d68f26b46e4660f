//! Term and type forms that an extension adds, declared by how they are written.

use std::cell::RefCell;
use std::collections::HashMap;
use std::marker::PhantomData;
use std::rc::Rc;

use judging::mix;

use super::{Expr, Term, Ty, Type};

/// How a new form is written, which is all that parsing, printing and shrinking need to know.
///
/// In the template, `$l` stands for a label and `$_` for an operand, of which there are one or two:
/// `"{$l = $_}"`, `"[$_; $_]"`. A template that starts with an operand, like `"$_.$l"`, is a suffix
/// that binds tighter than application. The first token after that must tell the form from all others.
#[derive(Debug)]
pub struct Notation {
    template: &'static str,
    makes_values: bool,
    hash: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Piece {
    Text(&'static str),
    Label,
    Operand,
}

impl Notation {
    /// A form of types, or of terms that are not values.
    ///
    /// # Panics
    /// At compile time, if the template has no operand or more than two, or a stray `$`.
    pub const fn new(template: &'static str) -> Self {
        let bytes = template.as_bytes();
        let (mut at, mut hash, mut operands) = (0, 0, 0);
        while at < bytes.len() {
            if bytes[at] == b'$' {
                assert!(at + 1 < bytes.len() && matches!(bytes[at + 1], b'l' | b'_'), "write `$l` or `$_`");
                operands += (bytes[at + 1] == b'_') as usize;
            }
            hash = mix(hash, bytes[at] as u64);
            at += 1;
        }
        assert!(operands == 1 || operands == 2, "a notation has one operand or two");
        Notation { template, makes_values: false, hash }
    }

    /// A form of terms that are values when their operands are.
    pub const fn value(template: &'static str) -> Self {
        Notation { makes_values: true, ..Notation::new(template) }
    }

    /// A term of this form. The label is ignored if the template has none.
    pub fn term(&'static self, label: Label, operands: &[Term]) -> Term {
        Term::new(Expr::Form(Form::new(self, label, operands)))
    }

    /// A type of this form. The label is ignored if the template has none.
    pub fn ty(&'static self, label: Label, operands: &[Type]) -> Type {
        Type::new(Ty::Form(Form::new(self, label, operands)))
    }

    /// The label and operands of a term, if it has this form and `N` operands.
    pub fn of_term<const N: usize>(&self, e: Term) -> Option<(Label, [Term; N])> {
        let Expr::Form(form) = e.kind() else { return None };
        form.parts(self)
    }

    /// The label and operands of a type, if it has this form and `N` operands.
    pub fn of_type<const N: usize>(&self, a: Type) -> Option<(Label, [Type; N])> {
        let Ty::Form(form) = a.kind() else { return None };
        form.parts(self)
    }

    pub(super) fn makes_values(&self) -> bool {
        self.makes_values
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = Piece> + use<> {
        let mut rest = self.template;
        std::iter::from_fn(move || {
            let (piece, length) = match rest.find('$') {
                Some(0) if rest.starts_with("$l") => (Piece::Label, 2),
                Some(0) => (Piece::Operand, 2),
                Some(length) => (Piece::Text(&rest[..length]), length),
                None if rest.is_empty() => return None,
                None => (Piece::Text(rest), rest.len()),
            };
            rest = &rest[length..];
            Some(piece)
        })
    }

    pub(super) fn is_suffix(&self) -> bool {
        self.template.starts_with("$_")
    }

    #[doc(hidden)]
    pub fn template(&self) -> &'static str {
        self.template
    }

    #[doc(hidden)]
    pub fn arity(&self) -> usize {
        self.pieces().filter(|&piece| piece == Piece::Operand).count()
    }

    #[doc(hidden)]
    pub fn has_label(&self) -> bool {
        self.template.contains("$l")
    }
}

/// A form of values and a form of types may be written alike, and are still two notations.
impl PartialEq for Notation {
    fn eq(&self, other: &Notation) -> bool {
        (self.hash, self.makes_values) == (other.hash, other.makes_values)
    }
}

/// A term or type in a [`Notation`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Form<T> {
    /// Its place among this thread's notations.
    notation: u8,
    label: Label,
    arity: u8,
    /// A lone operand stands twice.
    operands: [T; 2],
}

#[doc(hidden)]
impl<T: Copy> Form<T> {
    fn new(notation: &'static Notation, label: Label, operands: &[T]) -> Self {
        assert_eq!(operands.len(), notation.arity(), "operands given to `{}`", notation.template);
        let label = if notation.has_label() { label } else { Label::default() };
        let notation = NOTATIONS.with_borrow_mut(|known| {
            known.iter().position(|&other| other == notation).unwrap_or_else(|| {
                known.push(notation);
                known.len() - 1
            })
        });
        Form {
            notation: notation.try_into().expect("a program has at most 256 notations"),
            label,
            arity: operands.len() as u8,
            operands: [operands[0], operands[operands.len() - 1]],
        }
    }

    fn parts<const N: usize>(&self, notation: &Notation) -> Option<(Label, [T; N])> {
        let operands = self.operands().try_into().ok().filter(|_| self.notation() == notation)?;
        Some((self.label, operands))
    }

    pub fn notation(&self) -> &'static Notation {
        NOTATIONS.with_borrow(|known| known[usize::from(self.notation)])
    }

    pub(super) fn to_words(self, id: fn(T) -> u32) -> [u32; 3] {
        let head = u32::from(self.notation) << 24 | u32::from(self.arity) << 16 | u32::from(self.label.0);
        [id(self.operands[0]), id(self.operands[1]), head]
    }

    #[inline(always)]
    pub(super) fn from_words([first, last, head]: [u32; 3], operand: impl Fn(u32) -> T) -> Self {
        let label = Label(head as u16, PhantomData);
        Form {
            notation: (head >> 24) as u8,
            label,
            arity: (head >> 16) as u8,
            operands: [operand(first), operand(last)],
        }
    }

    pub fn label(&self) -> Label {
        self.label
    }

    pub fn operands(&self) -> &[T] {
        &self.operands[..self.arity.into()]
    }

    pub(super) fn map(self, mut change: impl FnMut(usize, T) -> T) -> Self {
        let first = change(0, self.operands[0]);
        let last = if self.arity == 2 { change(1, self.operands[1]) } else { first };
        Form { operands: [first, last], ..self }
    }

    #[inline(never)]
    pub(super) fn head_hash(&self) -> u64 {
        self.label.name().bytes().fold(self.notation().hash, |hash, byte| mix(hash, byte.into()))
    }
}

/// A name inside a form, such as the label of a record. The default is `l`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Label(u16, PhantomData<*const ()>);

struct Labels {
    names: Vec<Rc<str>>,
    ids: HashMap<Rc<str>, u16>,
}

thread_local! {
    static NOTATIONS: RefCell<Vec<&'static Notation>> = const { RefCell::new(Vec::new()) };
    static LABELS: RefCell<Labels> = RefCell::new({
        let names: Vec<Rc<str>> = vec!["l".into(), "m".into()];
        Labels { ids: names.iter().cloned().zip(0..).collect(), names }
    });
}

impl Label {
    /// The labels of generated terms.
    #[doc(hidden)]
    pub const GENERATED: [Label; 2] = [Label(0, PhantomData), Label(1, PhantomData)];

    /// The label with this name; `None` past 65,536 different labels on one thread.
    pub fn named(name: &str) -> Option<Label> {
        LABELS.with_borrow_mut(|labels| {
            if let Some(&id) = labels.ids.get(name) {
                return Some(Label(id, PhantomData));
            }
            let id = u16::try_from(labels.names.len()).ok()?;
            labels.names.push(name.into());
            labels.ids.insert(name.into(), id);
            Some(Label(id, PhantomData))
        })
    }

    fn name(self) -> Rc<str> {
        LABELS.with_borrow(|labels| labels.names[usize::from(self.0)].clone())
    }
}

impl std::fmt::Display for Label {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.name())
    }
}

impl std::fmt::Debug for Label {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}
