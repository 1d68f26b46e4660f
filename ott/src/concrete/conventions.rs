//! Which phrase may stand in which without parentheses.
//!
//! The file's priorities come first. Where they are silent, the habits of papers decide.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::parser::{Alternative, Symbol};
use crate::syntax::{Element, Form, FormId, Meaning};
use crate::{Definition, List, SortId, SortKind};

/// How tightly a form holds its outer operands, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// `\ x . e` and `if e then e else e`.
    Prefix,
    /// `e : A`.
    Annotation,
    /// `A -> B`.
    Arrow,
    /// `A \/ B` and `e ,, e`.
    Sum,
    /// `A & B`.
    Product,
    /// `e e`, `e [ A ]` and `inl e`.
    Application,
    /// `e . l`.
    Postfix,
}

#[derive(Clone, Copy, Debug)]
struct Outline {
    /// Whether it starts, and whether it ends, with a phrase that may have several words.
    open_left: bool,
    open_right: bool,
    level: Level,
}

#[derive(Debug)]
pub struct Conventions {
    outlines: Vec<Outline>,
    /// The sorts of one-word phrases: metavariables, and flags such as `=>`.
    is_word: Vec<bool>,
    /// A form that starts with a phrase of this category and then this terminal.
    continuations: FxHashMap<(Symbol, Element), FormId>,
    /// For a list that nothing encloses, the category of the phrase that has it, and how tightly it holds its items.
    open_lists: FxHashMap<SortId, (Symbol, Level)>,
}

fn level_of_operator(word: &str) -> Level {
    let is_arrow = word.len() > 1 && word.ends_with(['>', 'o']) && word.starts_with(['-', '=', '~']);
    match word {
        _ if is_arrow => Level::Arrow,
        "→" | "⇒" | "⊸" | "::" => Level::Arrow,
        "&" | "*" | "/\\" | "∧" | "×" | "&&" | "∩" => Level::Product,
        _ => Level::Sum,
    }
}

fn level_of_list(definition: &Definition, list: List) -> Level {
    let (syntax, [last, more]) = (&definition.syntax, definition.syntax.item_forms[&list.cons]);
    match syntax.spelling_at(&syntax[more], syntax[last].elements.len()) {
        "" => Level::Application,
        "," => Level::Annotation,
        separator => level_of_operator(separator),
    }
}

impl Conventions {
    pub fn new(definition: &Definition, alternatives: &[Alternative]) -> Self {
        let is_word = (0..definition.syntax.sorts).map(|sort| {
            match &definition[definition.carrier(SortId(sort))].kind {
                SortKind::Tree { productions, .. } => {
                    productions.iter().all(|&id| definition[id].operands.is_empty())
                }
                _ => true,
            }
        });
        let mut conventions = Self {
            outlines: Vec::new(),
            is_word: is_word.collect(),
            continuations: FxHashMap::default(),
            open_lists: FxHashMap::default(),
        };
        conventions.outlines =
            definition.syntax.forms.iter().map(|form| conventions.outline(definition, form)).collect();
        for Alternative { id, category, symbols, .. } in alternatives {
            let elements = &definition.syntax[*id].elements;
            if let Some(list) = definition.list_at(elements.last()).or(definition.list_at(elements.first()))
                && !definition.is_list_form(*id)
            {
                let level = level_of_list(definition, list);
                conventions.open_lists.entry(definition[list.cons].sort).or_insert((*category, level));
            }
            if let [_, next @ Element::Terminal(_), ..] = definition.syntax[*id].elements[..]
                && symbols[0] == *category
            {
                conventions.continuations.entry((*category, next)).or_insert(*id);
            }
        }
        conventions
    }

    /// The category of the operand at an element, with a subrule as its larger sort.
    pub fn operand(&self, definition: &Definition, form: FormId, at: usize) -> Option<Symbol> {
        match *definition.syntax[form].elements.get(at)? {
            Element::Operand(sort) if sort < definition.syntax.sorts => {
                Some(definition.carrier(SortId(sort)).0)
            }
            Element::Operand(category) => Some(category),
            Element::Terminal(_) => None,
        }
    }

    /// Whether a form starts or ends with a phrase.
    pub fn is_open(&self, form: FormId) -> bool {
        self.outlines[form as usize].open_left || self.outlines[form as usize].open_right
    }

    fn is_phrase(&self, element: Option<&Element>) -> bool {
        matches!(element, Some(&Element::Operand(category)) if self.is_word.get(category as usize) != Some(&true))
    }

    fn outline(&self, definition: &Definition, form: &Form) -> Outline {
        let (elements, second) = (&form.elements, definition.syntax.spelling_at(form, 1));
        if let Some(list) = definition.list_at(elements.first()).filter(|_| elements.len() == 1) {
            return Outline { open_left: true, open_right: true, level: level_of_list(definition, list) };
        }
        let [open_left, open_right] =
            [elements.first(), elements.last()].map(|end| elements.len() > 1 && self.is_phrase(end));
        let is_own = |element: Option<&Element>| matches!(element, Some(&Element::Operand(sort)) if sort == form.category || sort < definition.syntax.sorts && definition.carrier(SortId(sort)).0 == form.category);
        let level = match (open_left, open_right) {
            (false, _)
                if definition.syntax.terminals_of(form).count() == 1
                    && !definition.syntax.spelling_at(form, 0).is_empty()
                    && form.operands().all(|operand| self.is_phrase(Some(&Element::Operand(operand)))) =>
            {
                Level::Application
            }
            (false, _) => Level::Prefix,
            (true, _) if second.is_empty() || second == "[" || second == "@" => Level::Application,
            (true, false)
                if [".", "(", "!", "#", "?", "^", "*"].iter().any(|start| second.starts_with(start)) =>
            {
                Level::Postfix
            }
            _ if !is_own(elements.last()) => Level::Annotation,
            _ => level_of_operator(second),
        };
        Outline { open_left, open_right, level }
    }

    /// Whether the file's priorities let `child` stand at element `at` of `parent`.
    pub fn is_allowed(&self, definition: &Definition, parent: FormId, at: usize, child: FormId) -> bool {
        let syntax = &definition.syntax;
        if syntax.is_parentheses(&syntax[parent]) {
            // The parentheses belong to the inner sort, or each pair would double the parses.
            let inner = syntax[child]
                .operands()
                .next()
                .filter(|&sort| sort < syntax.sorts && syntax[child].is_injection());
            return !inner.is_some_and(|sort| {
                matches!(definition[definition.carrier(SortId(sort))].kind, SortKind::Tree { .. })
            });
        }
        !syntax.forbids(parent, at, child) || syntax.is_parentheses(&syntax[child])
    }

    /// Whether the file's priorities and the conventions let `child` stand at element `at` of `parent`.
    pub fn fits(&self, definition: &Definition, parent: FormId, at: usize, child: FormId) -> bool {
        let (syntax, inner) = (&definition.syntax, self.outlines[child as usize]);
        let (elements, category) = (&syntax[parent].elements, syntax[child].category);
        if !self.is_allowed(definition, parent, at, child) {
            return false;
        } else if !self.is_open(child) || definition.is_list_form(child) {
            return true;
        } else if let Some(fits) = self.fits_in_item(definition, parent, at, child) {
            return fits;
        } else if elements.len() == 1 {
            return true;
        } else if category == syntax.formula() {
            let is_connective = matches!(syntax[child].meaning, Meaning::And | Meaning::Or);
            return !is_connective
                || syntax.is_parentheses(&syntax[parent])
                || syntax[parent].meaning == Meaning::Or && syntax[child].meaning == Meaning::And;
        }
        let own = syntax[parent].category == category;
        let is_adjacent =
            self.is_phrase(elements.get(at + 1)) || at > 0 && self.is_phrase(elements.get(at - 1));
        match elements.get(at + 1) {
            _ if own && at == 0 => self.fits_left(definition, parent, child),
            _ if is_adjacent && !(own && at == 1 && elements.len() == 2) => inner.level == Level::Postfix,
            None => !own || self.fits_right(definition, parent, child),
            // The terminal that follows must not look as if it went on with the child.
            Some(&next) => self
                .continuations
                .get(&(category, next))
                .is_none_or(|&longer| longer != child && self.fits_left(definition, longer, child)),
        }
    }

    /// In a list that nothing encloses, an item must not seem to go on into the next, nor hold a like list at its end.
    fn fits_in_item(
        &self,
        definition: &Definition,
        parent: FormId,
        at: usize,
        child: FormId,
    ) -> Option<bool> {
        let (outer, inner) = (&definition.syntax[parent], &definition.syntax[child]);
        let list = definition.list_of(SortId(outer.category));
        let end = list.map_or(parent, |list| definition.syntax.item_forms[&list.cons][0]);
        let is_last = at + 1 == definition.syntax[end].elements.len();
        if let Some(own) = definition.list_at(inner.elements.last()).filter(|_| is_last)
            && (list.is_some_and(|it| it.cons == own.cons)
                || outer.category != inner.category
                    && definition[own.cons].operands.contains(&SortId(outer.category)))
        {
            return Some(false);
        }
        let &(host, level) = self.open_lists.get(&definition[list?.cons].sort)?;
        (host == inner.category && (at == 0 || is_last)).then(|| self.outlines[child as usize].level > level)
    }

    fn fits_left(&self, definition: &Definition, parent: FormId, child: FormId) -> bool {
        let (syntax, outer, inner) =
            (&definition.syntax, self.outlines[parent as usize], self.outlines[child as usize]);
        if !inner.open_left {
            return inner.level > outer.level;
        }
        let last = syntax[child].elements.len() - 1;
        let ends_with_own = self.operand(definition, child, last) == Some(syntax[child].category);
        if ends_with_own && syntax.forbids(child, last, parent) {
            return true;
        }
        match inner.level.cmp(&outer.level) {
            Ordering::Equal if parent == child => inner.level != Level::Arrow,
            Ordering::Equal => matches!(inner.level, Level::Annotation | Level::Application | Level::Postfix),
            order => order == Ordering::Greater,
        }
    }

    fn fits_right(&self, definition: &Definition, parent: FormId, child: FormId) -> bool {
        let (outer, inner) = (self.outlines[parent as usize], self.outlines[child as usize]);
        if !inner.open_left {
            return matches!(outer.level, Level::Prefix | Level::Arrow) || inner.level > outer.level;
        }
        definition.syntax.forbids(child, 0, parent)
            || inner.level > outer.level
            || parent == child && inner.level == Level::Arrow
    }

    /// Whether the printer leaves the parentheses out. Readers disagree on `\x. e : A`, so it keeps those.
    pub fn is_clear(&self, definition: &Definition, parent: FormId, at: usize, child: FormId) -> bool {
        let (syntax, outer, inner) =
            (&definition.syntax, self.outlines[parent as usize], self.outlines[child as usize]);
        let is_contested = (outer.level, inner.level) == (Level::Prefix, Level::Annotation)
            && at + 1 == syntax[parent].elements.len()
            && syntax[parent].category == syntax[child].category
            && !syntax.forbids(child, 0, parent);
        !is_contested && self.fits(definition, parent, at, child)
    }
}
