//! Contexts: the sorts that are lists.

use super::joins::JOINERS;
use super::substitutions::MAPS_TO;
use crate::SortId;
use crate::files::ast::coq;
use crate::lower::state::{Declared, ListSort, Lowering, Word};
use crate::syntax::{Element, Form, FormId, Meaning};

const SEPARATORS: [&str; 3] = [",", ";", "::"];

const NOTHING: [&str; 10] = ["", "empty", "nil", "[]", "[ ]", ".", "·", "•", "∅", "emp"];

pub struct ContextForms {
    pub sort: SortId,
    pub empty: FormId,
    pub entries: Vec<FormId>,
}

impl Lowering<'_> {
    pub(super) fn is_entry(&self, id: FormId, is_list: bool) -> bool {
        let form = &self.syntax[id];
        let (own, length) = (Element::Operand(form.category), form.elements.len());
        let separator = match form.elements.iter().position(|element| *element == own) {
            Some(0) => 1,
            Some(at) if at + 1 == length => at - 1,
            _ => return false,
        };
        let others = self.entry_sorts(id).len();
        others > 0
            && form.operands().all(|operand| self.list_sort(operand).is_none())
            && others + 1 == form.operands().count()
            && (is_list || SEPARATORS.contains(&self.syntax.spelling_at(form, separator)))
    }

    fn is_empty_form(&self, id: FormId) -> bool {
        self.syntax[id].operands().next().is_none()
    }

    /// The list that is all of a form.
    pub(super) fn only_list(&self, id: FormId) -> Option<&ListSort> {
        let [Element::Operand(only)] = self.syntax[id].elements[..] else { return None };
        self.list_sort(only)
    }

    /// The separator of `G1 , G2`, of `G1 , .. , Gn` or of `x1 : A1 , .. , xn : An`.
    fn joiner(&self, id: FormId) -> Option<String> {
        let form = &self.syntax[id];
        let is_pair = form.elements.len() == 3 && form.operands().eq([form.category; 2]);
        let word = match self.only_list(id) {
            Some(list) => list.shape.separator.as_deref()?,
            None => is_pair.then(|| self.syntax.spelling_at(form, 1))?,
        };
        JOINERS.contains(&word).then(|| word.to_owned())
    }

    /// Whether a form is a list of names with their replacements, as a multiple substitution takes.
    fn lists_replacements(&self, id: FormId) -> bool {
        let Some([name, _]) = self
            .only_list(id)
            .and_then(|it| <[SortId; 2]>::try_from(Vec::from_iter(it.shape.operands())).ok())
        else {
            return false;
        };
        let arrow = |word: &Word| matches!(word, Word::Terminal(text) if MAPS_TO.contains(&text.as_str()));
        self.only_list(id).is_some_and(|it| it.shape.item.iter().any(arrow))
            && self.files.substitutions.iter().any(|(root, _)| self.sort_named(&root.text) == Some(name))
    }

    /// A form for one item of the list that is all of this one, or else this one.
    fn singleton(&mut self, id: FormId) -> Form {
        let (form, Some(list)) = (self.syntax[id].clone(), self.only_list(id)) else {
            return self.syntax[id].clone();
        };
        let (item, operand_names) = (list.shape.item.clone(), list.operand_names.clone());
        let mut names = operand_names.iter();
        let word = |word: &Word| {
            if let Word::Terminal(text) = word { Some(text.clone()) } else { names.next().cloned() }
        };
        let text = item.iter().filter_map(word).collect::<Vec<_>>().join(" ");
        Form { elements: item.iter().map(|word| self.element(word)).collect(), text, operand_names, ..form }
    }

    /// Whether a sort stands before a turnstile, or after the `in` of a formula.
    fn is_used_as_context(&self, sort: SortId) -> bool {
        let mut formulas = self.syntax.forms.iter().filter(|form| form.category == self.syntax.formula());
        formulas.any(|form| {
            form.elements.windows(2).any(|pair| {
                match pair.iter().position(|&own| own == Element::Operand(sort.0)) {
                    Some(0) => ["|-", "⊢"].contains(&self.syntax.spelling(pair[1])),
                    Some(_) => ["in", "∈"].contains(&self.syntax.spelling(pair[0])),
                    None => false,
                }
            })
        })
    }

    /// The hom of a form, with positions for the names of its operands.
    fn anonymous_hom(&self, id: FormId) -> Option<String> {
        let hom: String = coq(&self.declared[id as usize].homs)?.split_whitespace().collect();
        let names = self.syntax[id].operand_names.iter().enumerate();
        Some(names.fold(hom, |hom, (at, name)| hom.replace(&format!("[[{name}]]"), &format!("[[{at}]]"))))
    }

    /// Whether two constructors of a context are written alike, or are the same in Coq.
    fn are_twins(&self, one: FormId, other: FormId) -> bool {
        let is_nothing = |id: FormId| NOTHING.contains(&self.syntax[id].text.as_str());
        let same_hom = || {
            self.anonymous_hom(one)
                .is_some_and(|hom| !hom.is_empty() && Some(hom) == self.anonymous_hom(other))
        };
        self.syntax[one].elements == self.syntax[other].elements
            || is_nothing(one) && is_nothing(other)
            || self.syntax[one].operands().eq(self.syntax[other].operands()) && same_hom()
    }

    /// The constructor that adds what a singleton such as `x : A` holds.
    fn entry_for(&mut self, singleton: FormId, word: &str, rightward: bool) -> FormId {
        let mut form = self.singleton(singleton);
        let (rest, separator) =
            (self.short_root(SortId(form.category)).to_owned(), self.syntax.terminal(word));
        let own = Element::Operand(form.category);
        if rightward {
            form.elements.splice(0..0, [own, separator]);
            form.text = format!("{rest} {word} {}", form.text);
            form.operand_names.insert(0, rest);
        } else {
            form.elements.extend([separator, own]);
            form.text = format!("{} {word} {rest}", form.text);
            form.operand_names.push(rest);
        }
        form.name += "_entry";
        self.push_form(form, Declared::default())
    }

    fn add_empty_beside(&mut self, other: FormId) -> FormId {
        let (elements, text) = (vec![self.syntax.terminal("empty")], "empty".to_owned());
        let name = format!("{}empty", self.categories[self.syntax[other].category as usize].prefix);
        let form = Form { name, elements, text, operand_names: Vec::new(), ..self.syntax[other].clone() };
        self.push_form(form, Declared::default())
    }

    /// The empty list and the entries of a sort, with those that its singletons and its join imply.
    fn list_forms(&mut self, sort: SortId, plain: &[FormId], meta: &[FormId]) -> Option<ContextForms> {
        let is_list = coq(&self.categories[sort.index()].homs).is_some_and(|hom| hom.contains("list"));
        let mut entries: Vec<FormId> =
            plain.iter().copied().filter(|&id| self.is_entry(id, is_list)).collect();
        if entries.is_empty() {
            entries.extend(meta.iter().filter(|&&id| self.is_entry(id, false)));
        }
        let is_map = entries.is_empty() && self.is_used_as_map(sort);
        entries.extend(plain.iter().chain(meta).find(|&&id| is_map && self.is_update_shape(id)));
        let rightward = entries.first().is_none_or(|&first| self.grows_rightward(first));
        entries.retain(|&entry| self.grows_rightward(entry) == rightward);
        let all = || plain.iter().chain(meta).copied();
        let mut empty = all().find(|&id| self.is_empty_form(id));
        let join = all().find_map(|id| Some((id, self.joiner(id)?)));
        if let Some((join, word)) =
            join.filter(|it| is_list || self.is_used_as_context(sort) || self.lists_replacements(it.0))
        {
            for &id in plain {
                let is_singleton =
                    !self.is_empty_form(id) && self.syntax[id].operands().all(|own| own != sort.0);
                if is_singleton && self.pieces(id, &entries).is_none() {
                    entries.push(self.entry_for(id, &word, rightward));
                }
            }
            empty = empty.or_else(|| Some(self.add_empty_beside(join)));
        } else if let (None, true, &[update]) = (empty, is_map, &entries[..]) {
            empty = Some(self.add_empty_beside(update));
        }
        Some(ContextForms { sort, empty: empty?, entries }).filter(|forms| !forms.entries.is_empty())
    }

    /// The empty list and the entries of a context become constructors whether or not they are marked `M`,
    /// and the forms that only join those become meta productions.
    fn as_context(&mut self, sort: SortId) -> Option<ContextForms> {
        let is_own = |&id: &FormId| {
            let form = &self.syntax[id];
            form.category == sort.0 && form.meaning == Meaning::Pending && self.spelled(id) == id
        };
        let forms = self.syntax.form_ids().filter(is_own);
        let forms = forms.filter(|id| {
            !self.fun_forms.iter().flatten().any(|fun| fun == id) && !self.learned.defined.contains(id)
        });
        let (meta, plain): (Vec<FormId>, Vec<FormId>) =
            forms.partition(|&id| self.declared[id as usize].meta);
        if plain.len() + meta.len() > 100 {
            return None;
        }
        let ContextForms { empty, entries: all_entries, .. } = self.list_forms(sort, &plain, &meta)?;
        let (mut entries, mut twins, mut joins) = (Vec::new(), Vec::new(), Vec::new());
        for &entry in &all_entries {
            match entries.iter().find(|&&earlier| self.are_twins(earlier, entry)) {
                Some(&earlier) => twins.push((entry, earlier)),
                None => entries.push(entry),
            }
        }
        for id in plain.into_iter().filter(|id| *id != empty && !all_entries.contains(id)) {
            if self.are_twins(empty, id) {
                twins.push((id, empty));
            } else if self.is_update_shape(id) {
                joins.push(id);
            } else {
                self.pieces(id, &entries).filter(|pieces| !pieces.is_empty())?;
                joins.push(id);
            }
        }
        joins.iter().for_each(|&id| self.declared[id as usize].meta = true);
        entries.iter().chain([&empty]).for_each(|&id| self.declared[id as usize].meta = false);
        let name = &self.definition[sort].name;
        let [nothing, entry] = [empty, entries[0]].map(|id| &self.syntax[id].text);
        self.definition
            .assumptions
            .push(format!("`{name}` is a context: `{nothing}` has no entry, and `{entry}` adds the newest"));
        for (twin, of) in twins {
            self.spell(twin, of);
            self.assume(twin, &format!("is another spelling of {}", self.syntax[of].name));
        }
        Some(ContextForms { sort, empty, entries })
    }

    pub(super) fn find_contexts(&mut self) -> Vec<ContextForms> {
        let mut contexts = Vec::new();
        for sort in self
            .sort_ids()
            .filter(|sort| self.larger[sort.index()].is_empty() && self.list_sort(sort.0).is_none())
            .collect::<Vec<_>>()
        {
            let declared = self.declared.len();
            match self.as_context(sort) {
                Some(context) => contexts.push(context),
                // The forms that were made for it go again.
                None => {
                    self.syntax.forms.truncate(declared);
                    self.declared.truncate(declared);
                }
            }
        }
        contexts
    }
}
