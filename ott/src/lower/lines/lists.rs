//! Reads the dot forms, the comprehensions and the quantifiers of a line.

use std::ops::Range;

use super::indices::Binder;
use super::{Parses, Reading, Unreadable, Variables};
use crate::lower::state::Lowering;
use crate::lower::state::templates::{joined, variables_of};
use crate::parser::{Lattice, Tree};
use crate::syntax::{FormId, Meaning};
use crate::{Formula, IndexRange, ListTest, Operation, Pattern, ProductionId, SortId, Variable};

/// What the two ends of some dots say: the first index, the last, and where the last end has that.
pub struct Ends {
    pub first: u32,
    pub last: String,
    tokens: Vec<(u32, Range<usize>)>,
}

/// The pairs of tokens of two parses, if those are otherwise alike.
fn pair_tokens(first: &Tree, last: &Tree, pairs: &mut Vec<[u32; 2]>) -> bool {
    match (first, last) {
        (Tree::Leaf(one), Tree::Leaf(other)) => {
            pairs.push([*one, *other]);
            true
        }
        (Tree::Node(one, ones), Tree::Node(other, others)) => {
            one == other && ones.iter().zip(others).all(|(one, other)| pair_tokens(one, other, pairs))
        }
        _ => false,
    }
}

fn text_of<'t>(line: &'t str, lattice: &Lattice, token: u32) -> &'t str {
    let token = lattice.tokens[token as usize];
    &line[token.start as usize..token.end as usize]
}

/// The text of a parse that is one token.
pub(super) fn word<'p>(parses: &'p Parses, tree: &Tree) -> Option<&'p str> {
    if let Tree::Leaf(token) = tree {
        Some(text_of(&parses.text.text, &parses.lattice, *token))
    } else {
        None
    }
}

/// The length of the end of a comprehension, such as `// , // i IN 1 .. n />`, if a text starts with one.
pub(super) fn length_of_bounds(text: &str) -> Option<usize> {
    text.starts_with("//").then(|| text.find("/>").map(|end| end + 2))?
}

fn negation(formula: Formula) -> Formula {
    Formula::Not(Box::new(formula))
}

impl Lowering<'_> {
    /// How many operands an item has.
    pub fn width(&self, cons: Option<ProductionId>) -> usize {
        cons.map_or(1, |cons| self.definition[cons].operands.len() - 1)
    }

    pub fn ends(&self, children: &[Tree], width: usize, line: &str, lattice: &Lattice) -> Option<Ends> {
        let (mut pairs, mut ends) = (Vec::new(), None::<Ends>);
        let mut items = children[..width].iter().zip(&children[width + 1..]);
        items.all(|(first, last)| pair_tokens(first, last, &mut pairs)).then_some(())?;
        for tokens in pairs {
            let [one, other] = tokens.map(|token| text_of(line, lattice, token));
            if one != other {
                let (place, first) = self.roots.span_of_indices(one, other)?;
                let last = other[place.clone()].to_owned();
                let ends = ends.get_or_insert(Ends { first, last: last.clone(), tokens: Vec::new() });
                (ends.first == first && ends.last == last).then_some(())?;
                ends.tokens.push((tokens[1], place));
            }
        }
        ends
    }

    /// Whether a phrase is no dot form, or one whose first and last items differ in just their index.
    pub(super) fn has_even_ends(&self, id: FormId, children: &[Tree], line: &str, lattice: &Lattice) -> bool {
        let Meaning::Dots(cons) = self.syntax[id].meaning else { return true };
        self.ends(children, self.width(cons), line, lattice).is_some()
    }

    fn range(&self, first: u32, last: &str, variables: &mut Variables) -> Option<IndexRange> {
        Some(variables.indices.range(first, last, SortId(self.roots.index_sort(last)?)))
    }

    /// Reads `// , // i IN 1 .. n />`, `// i IN n />` or `// i />`.
    fn bounds(&self, text: &str, variables: &mut Variables) -> Option<Binder> {
        let bounds = text.strip_suffix("/>")?.rsplit("//").next()?;
        let (index, bounds) = bounds.split_once(" IN").unwrap_or((bounds, ""));
        let (index, bounds) = (index.trim(), bounds.split_whitespace().collect::<String>());
        self.roots.index_sort(index)?;
        let range = match bounds.split_once("..") {
            Some((first, last)) => {
                self.range(first.parse().ok()?, last.trim_start_matches('.'), variables)?
            }
            None if bounds.is_empty() => self.range(1, index, variables)?,
            None => self.range(0, &format!("{bounds}-1"), variables)?,
        };
        Some(Binder { index: index.to_owned(), range, some: None, tokens: None })
    }

    fn under(
        &mut self,
        binder: Binder,
        parses: &Parses,
        trees: &[Tree],
        variables: &mut Variables,
    ) -> Result<Vec<Reading>, Unreadable> {
        variables.indices.binders.push(binder);
        let readings = trees.iter().map(|tree| self.reading(parses, tree, variables)).collect();
        variables.indices.binders.pop();
        readings
    }

    /// A variable for a whole list, if its item is only variables that differ.
    fn as_one_variable(
        &self,
        parses: &Parses,
        id: FormId,
        binder: &Binder,
        item: &[Tree],
    ) -> Option<Variable> {
        let (sort, mut names) = (SortId(self.syntax[id].category), Vec::new());
        let operands = self.list_sort(sort.0)?.shape.operands();
        for (name, wanted) in item.iter().map(|tree| word(parses, tree)).zip(operands) {
            let name = name.filter(|name| self.roots.categories_of(name).any(|own| own == wanted.0))?;
            let place =
                self.roots.index_places(name).into_iter().find(|it| name[it.clone()] == binder.index)?;
            let root = name[..place.start].trim_end_matches('\'');
            let plural = format!("{root}s{}{}", &name[root.len()..place.start], &name[place.end..]);
            (!names.contains(&plural)).then(|| names.push(plural))?;
        }
        let sort = self.sort_of_list(&self.list_sort(sort.0)?.shape.at_least(0))?;
        Some(Variable::new(names.join("_"), sort, parses.text.span))
    }

    /// A dot form or a comprehension, with the items that follow it.
    pub(super) fn repeated(
        &mut self,
        parses: &Parses,
        id: FormId,
        children: &[Tree],
        variables: &mut Variables,
    ) -> Result<Reading, Unreadable> {
        let (binder, cons, item, rest) = match self.syntax[id].meaning {
            Meaning::Dots(cons) => {
                let width = self.width(cons);
                let binder =
                    self.ends(children, width, &parses.text.text, &parses.lattice).and_then(|ends| {
                        let range = self.range(ends.first, &ends.last, variables)?;
                        Some(Binder { index: ends.last, range, some: None, tokens: Some(ends.tokens) })
                    });
                let why = "a dot form whose first and last items differ in more than an index";
                (binder.ok_or(why), cons, &children[width + 1..=2 * width], children.get(2 * width + 1))
            }
            Meaning::Comprehension(cons) => {
                let width = self.width(cons);
                let binder = word(parses, &children[width]).and_then(|text| self.bounds(text, variables));
                let why = "a comprehension whose bounds are not like `i`, `i IN n` or `i IN 1 .. n`";
                (binder.ok_or(why), cons, &children[..width], children.get(width + 1))
            }
            _ => return Err(Unreadable::Refused(id)),
        };
        let binder = binder.map_err(|why| Unreadable::List(why.to_owned()))?;
        if let Some(whole) = self
            .as_one_variable(parses, id, &binder, item)
            .filter(|_| variables.names_lists && rest.is_none())
        {
            return Ok(Reading::Term(Pattern::Variable(variables.id(whole))));
        }
        let (range, mut item) = (binder.range, self.under(binder, parses, item, variables)?);
        let Some(list) = cons.and_then(|cons| self.definition.list_of_cons(cons)) else {
            let Some(Reading::Formula(formula)) = item.pop() else { return Err(Unreadable::Refused(id)) };
            return Ok(Reading::Formula(Formula::ForEach(range, Box::new(formula))));
        };
        item.push(
            rest.map_or(Ok(Reading::Term(list.empty())), |rest| self.reading(parses, rest, variables))?,
        );
        let term =
            |reading| if let Reading::Term(term) = reading { Ok(term) } else { Err(Unreadable::Refused(id)) };
        let parts: Vec<Pattern> = item.into_iter().map(term).collect::<Result<_, _>>()?;
        let is_outer = |range: IndexRange| variables.indices.binders.iter().any(|outer| outer.range == range);
        let mut used = variables_of(&parts[..parts.len() - 1])
            .into_iter()
            .filter_map(|it| variables.list.get(it.index()));
        if let Some(outer) = used.find(|it| it.item_of.is_some_and(|own| own != range && is_outer(own))) {
            return Err(Unreadable::List(format!(
                "a list inside a list, with the outer `{}` in its items",
                outer.name
            )));
        }
        Ok(Reading::Term(Pattern::Compute(Operation::Repeat(range), vec![Pattern::Node(list.cons, parts)])))
    }

    /// The index of a quantifier, and its range.
    fn quantified_range(
        &self,
        parses: &Parses,
        id: FormId,
        indices: &[Tree],
        variables: &mut Variables,
    ) -> Option<Binder> {
        let (words, own) =
            (self.plain_words(id), indices.iter().map(|it| word(parses, it)).collect::<Option<Vec<_>>>()?);
        let written = words.iter().find_map(|word| word.parse().ok());
        let range = match own[..] {
            [_, last] if words.iter().any(|word| word == "<") => {
                self.range(written.unwrap_or(0), &format!("{last}-1"), variables)
            }
            [last] | [_, last] => self.range(written.unwrap_or(1), last, variables),
            [_, first, last] => self.range(first.parse().ok()?, last, variables),
            _ => None,
        };
        Some(Binder { index: own[0].to_owned(), range: range?, some: None, tokens: None })
    }

    pub(super) fn quantified(
        &mut self,
        parses: &Parses,
        id: FormId,
        children: &[Tree],
        variables: &mut Variables,
    ) -> Result<Reading, Unreadable> {
        let (indices, body) = children.split_at(children.len() - 1);
        let mut binder = self.quantified_range(parses, id, indices, variables).ok_or_else(|| {
            Unreadable::List("a quantifier whose bounds are not a number and an index variable".to_owned())
        })?;
        let (range, is_universal) =
            (binder.range, self.syntax[id].meaning == Meaning::Quantifier { is_universal: true });
        let each: Vec<IndexRange> =
            variables.indices.binders.iter().filter(|it| it.some.is_none()).map(|it| it.range).collect();
        // A second index for each item of one list is one that no item refutes.
        if let (true, Tree::Leaf(token)) = (!is_universal || each.contains(&range), &indices[0]) {
            let start = parses.lattice.tokens[*token as usize].start as usize;
            let span = parses.text.place(start..start + binder.index.len());
            let name = format!("{}_{}_{start}", binder.index, parses.text.span.line);
            binder.some = Some(
                variables
                    .id(Variable { item_of: each.last().copied(), ..Variable::new(name, range.sort, span) }),
            );
        }
        let some = binder
            .some
            .map(|it| Formula::List(ListTest::Indexes, vec![Pattern::Variable(it), range.as_list()]));
        let Some(Reading::Formula(body)) = self.under(binder, parses, body, variables)?.pop() else {
            return Err(Unreadable::Refused(id));
        };
        Ok(Reading::Formula(match some {
            None => Formula::ForEach(range, Box::new(body)),
            Some(indexes) if is_universal => negation(Formula::And(vec![indexes, negation(body)])),
            Some(indexes) => joined(true, vec![indexes, body]),
        }))
    }
}
