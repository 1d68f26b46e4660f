//! Reads one premise, conclusion or equation.

mod errors;
mod indices;
mod lists;
#[cfg(test)]
mod oracle;
mod tokens;

use crate::files::ast::Text;

use crate::lower::state::Lowering;
use crate::lower::state::templates::{fill, joined, measure, without_shared_injection};
use crate::parser::{Lattice, Symbol, Tree};
use crate::syntax::{FormId, Meaning};
use crate::{Diagnostic, Formula, JudgmentId, Pattern, ProductionId, SortId, Variable, VariableId, limits};

/// The schematic variables of a rule so far.
#[derive(Clone, Default)]
pub struct Variables {
    pub list: Vec<Variable>,
    /// A name that stands for a variable of another name.
    pub alias: Option<(String, VariableId)>,
    pub indices: indices::Indices,
    /// Whether a list that any list fits is one variable, as `vs` for `v1 .. vn`. The lines of the roles share those.
    pub names_lists: bool,
}

impl Variables {
    pub fn of_roles() -> Variables {
        Variables { names_lists: true, ..Variables::default() }
    }

    pub fn id(&mut self, variable: Variable) -> VariableId {
        if let Some((_, id)) = self.alias.as_ref().filter(|(name, _)| *name == variable.name) {
            return *id;
        }
        let known = self.list.iter().position(|own| {
            (&own.name, own.sort, own.item_of) == (&variable.name, variable.sort, variable.item_of)
        });
        VariableId(known.unwrap_or_else(|| {
            self.list.push(variable);
            self.list.len() - 1
        }) as u32)
    }
}

/// What a phrase means.
#[derive(Clone, PartialEq)]
pub enum Reading {
    Term(Pattern),
    Formula(Formula),
    Equation(Pattern, Pattern),
}

impl Reading {
    /// Whether it is an equation in which a side is computed, or else one in which none is.
    fn is_equation(&self, computes: bool) -> bool {
        matches!(self, Reading::Formula(Formula::Equal(left, right))
            if computes == [left, right].iter().any(|side| matches!(side, Pattern::Compute(..))))
    }
}

/// Why a parse has no meaning.
pub enum Unreadable {
    Refused(FormId),
    /// What it has of lists that we do not run.
    List(String),
    TooLarge,
}

/// The parses of a line.
pub struct Parses {
    /// The line without its comment.
    pub text: Text,
    pub lattice: Lattice,
    pub trees: Vec<Tree>,
    /// Whether there are more than those.
    pub cut_short: bool,
}

impl Lowering<'_> {
    /// Ott ignores a parse in which a nonterminal derives itself through productions without a terminal, and
    /// applies its priorities to a child that stands under such productions too.
    fn is_admissible(&self, tree: &Tree, line: &str, lattice: &Lattice) -> bool {
        let Tree::Node(id, children) = tree else { return true };
        let form = &self.syntax[*id];
        self.has_even_ends(*id, children, line, lattice) && form.operand_positions().zip(children).all(|(at, child)| {
            let mut inner = child;
            while let Tree::Node(below, parts) = inner {
                let is_cycle = form.is_injection() && self.syntax[*below].category == form.category;
                if is_cycle || form.original == *id && self.syntax.forbids(*id, at, *below) {
                    return false;
                } else if !self.syntax[*below].is_injection() {
                    break;
                }
                inner = &parts[0];
            }
            let is_cycle = matches!(inner, Tree::Leaf(token) if form.is_injection() && lattice.tokens[*token as usize].symbol == form.category);
!is_cycle && self.is_admissible(child, line, lattice)
        })
    }

    /// `what` names the line in errors, as "premise 2 of `T_App`".
    pub fn parses(&mut self, line: &Text, category: Symbol, what: &str) -> Result<Parses, Diagnostic> {
        let line = &self.in_ascii(line);
        let bare = line.without_comment();
        let may_be_terminal =
            bare.text != line.text && self.syntax.terminals.iter().any(|word| word.contains('%'));
        if may_be_terminal && let Ok(parses) = self.parses_of(line.clone(), category, what) {
            return Ok(parses);
        }
        self.parses_of(bare, category, what)
    }

    fn parses_of(&mut self, text: Text, category: Symbol, what: &str) -> Result<Parses, Diagnostic> {
        let past =
            |limit: String| Diagnostic::error(text.span, format!("{what} is past the limit of {limit}"));
        if text.text.len() > limits::LINE_BYTES {
            return Err(past(format!("{} bytes", limits::LINE_BYTES)));
        } else if self.work == 0 {
            return Err(self.too_ambiguous(&text, what));
        }
        let (lattice, allowed) = (self.lattice(&text.text, false), self.work.min(limits::LINE_WORK));
        let mut left = allowed.saturating_sub(lattice.tokens.len());
        let forest = self.tables.parse(&lattice, category, &mut left);
        self.work -= allowed - left;
        let forest = forest.map_err(|failure| self.no_parse(&text, &lattice, category, failure, what))?;
        let count = forest.count().min(limits::PARSES);
        self.work = self.work.saturating_sub(10 * count as usize * text.text.len());
        let trees: Option<Vec<Tree>> = (0..count).map(|rank| forest.tree(rank, limits::LINE_DEPTH)).collect();
        let mut trees = trees.ok_or_else(|| past(format!("{} levels of nesting", limits::LINE_DEPTH)))?;
        if trees.iter().any(|tree| self.is_admissible(tree, &text.text, &lattice)) {
            trees.retain(|tree| self.is_admissible(tree, &text.text, &lattice));
        }
        if trees.is_empty() {
            return Err(self.too_ambiguous(&text, what));
        }
        Ok(Parses { cut_short: forest.count() > count, text, lattice, trees })
    }

    fn leaf(&self, parses: &Parses, position: u32, variables: &mut Variables) -> Result<Pattern, Unreadable> {
        let token = parses.lattice.tokens[position as usize];
        let bytes = token.start as usize..token.end as usize;
        let name = &parses.text.text[bytes.clone()];
        if let Some((atom, _)) = self.literal(SortId(token.symbol), name).filter(|_| token.cost > 0) {
            return Ok(Pattern::Atom(SortId(token.symbol), atom));
        }
        let sort = SortId(
            (self.roots.categories_of(name))
                .find(|&sort| sort < self.syntax.sorts && self.is_within(SortId(sort), SortId(token.symbol)))
                .unwrap_or(token.symbol),
        );
        let variable = Variable::new(name.to_owned(), sort, parses.text.place(bytes));
        let indexed = match variables.indices.binders[..] {
            [] => None,
            _ => self.indexed(position, &variable, variables)?,
        };
        Ok(indexed.unwrap_or_else(|| Pattern::Variable(variables.id(variable))))
    }

    fn reading(
        &mut self,
        parses: &Parses,
        tree: &Tree,
        variables: &mut Variables,
    ) -> Result<Reading, Unreadable> {
        let (id, children) = match tree {
            Tree::Leaf(token) => return self.leaf(parses, *token, variables).map(Reading::Term),
            Tree::Node(id, children) => (self.syntax[*id].original, children),
        };
        match self.syntax[id].meaning {
            Meaning::Dots(_) | Meaning::Comprehension(_) => {
                return self.repeated(parses, id, children, variables);
            }
            Meaning::Quantifier { .. } => return self.quantified(parses, id, children, variables),
            _ => {}
        }
        let (mut terms, mut formulas) = (Vec::new(), Vec::new());
        for child in children {
            match self.reading(parses, child, variables)? {
                Reading::Term(term) => terms.push(term),
                Reading::Formula(formula) => formulas.push(formula),
                Reading::Equation(..) => return Err(Unreadable::Refused(id)),
            }
        }
        // Sugar may copy its operands, so that a short line could mean a huge pattern.
        let (nodes, depth) =
            terms.iter().map(measure).fold((0, 0), |all, one| (all.0 + one.0, one.1.max(all.1)));
        self.work = self.work.saturating_sub(4 * nodes);
        if nodes > limits::LINE_NODES || depth > limits::LINE_DEPTH || self.work == 0 {
            return Err(Unreadable::TooLarge);
        }
        let definition = &self.definition;
        Ok(match (&self.syntax[id].meaning, &terms[..], &formulas[..]) {
            (Meaning::Term(template), ..) => Reading::Term(fill(definition, template, &terms)),
            (Meaning::Formula(template), ..) => {
                Reading::Formula(match template.map(&mut |part| fill(definition, part, &terms)) {
                    Formula::Equal(left, right) => {
                        let [left, right] = without_shared_injection(&self.syntax, [&left, &right]);
                        Formula::Equal(left.clone(), right.clone())
                    }
                    Formula::NotEqual(left, right) => {
                        let [left, right] = without_shared_injection(&self.syntax, [&left, &right]);
                        Formula::NotEqual(left.clone(), right.clone())
                    }
                    other => other,
                })
            }
            (Meaning::Same, [_], []) => Reading::Term(terms.remove(0)),
            (Meaning::Same, [], [_]) => Reading::Formula(formulas.remove(0)),
            (Meaning::Not, _, [_]) => Reading::Formula(Formula::Not(Box::new(formulas.remove(0)))),
            (Meaning::And, ..) => Reading::Formula(joined(true, formulas)),
            (Meaning::Or, ..) => Reading::Formula(joined(false, formulas)),
            (Meaning::Equation, [left, right], _) => {
                let [left, right] = without_shared_injection(&self.syntax, [left, right]);
                Reading::Equation(left.clone(), right.clone())
            }
            _ => return Err(Unreadable::Refused(id)),
        })
    }

    /// Whether a formula plugs a context that is no variable.
    fn builds_a_context(&self, reading: &Reading) -> bool {
        let Reading::Formula(formula) = reading else { return false };
        let mut builds = false;
        for operand in formula.operands() {
            operand.walk(&mut |part| {
                let Pattern::Call(function, parts) = part else { return };
                let is_context = |id: ProductionId| {
                    self.shows_a_hole(self.definition[id].sort, self.definition[*function].result)
                };
                builds |= parts.iter().any(|part| matches!(*part, Pattern::Node(id, _) if is_context(id)));
            });
        }
        builds
    }

    /// The one meaning of a line, and its text without a comment. A conclusion is read as its own judgment
    /// where it could also be read as something else.
    pub fn read_line(
        &mut self,
        line: &Text,
        category: Symbol,
        variables: &mut Variables,
        what: &str,
        concludes: Option<JudgmentId>,
    ) -> Result<(Reading, Text), Diagnostic> {
        let parses = self.parses(line, category, what)?;
        let (known, mut readings) = (variables.list.len(), Vec::new());
        for tree in &parses.trees {
            let reading = self.reading(&parses, tree, variables);
            readings.push((reading.map_err(|why| self.unreadable(&parses.text, why, what))?, tree));
        }
        let is_own = |(reading, _): &(Reading, &Tree)| matches!(reading, Reading::Formula(Formula::Judgment(id, _)) if Some(*id) == concludes);
        if readings.iter().any(is_own) {
            readings.retain(is_own);
        }
        // `n1 + n2 = n3` as an equation between terms could never hold.
        if readings.iter().any(|it| it.0.is_equation(true)) {
            readings.retain(|it| !it.0.is_equation(false));
        }
        // `\x. E [ x ]` is `(\x. E) [ x ]` too, where contexts go under binders. Both are the same term.
        if readings.len() > 1 && readings.iter().any(|it| !self.builds_a_context(&it.0)) {
            readings.retain(|it| !self.builds_a_context(&it.0));
        }
        let (first, tree) = readings.swap_remove(0);
        if let Some((_, other)) = readings.iter().find(|(other, _)| *other != first) {
            return Err(self.two_meanings(&parses, [tree, other], what));
        } else if parses.cut_short {
            return Err(self.too_ambiguous(&parses.text, what));
        } else if parses.trees.len() == 1 {
            return Ok((first, parses.text));
        }
        // Only the variables of the parse that is kept belong to the rule.
        variables.list.truncate(known);
        variables.indices.families.retain(|family| family.id.index() < known);
        let reading =
            self.reading(&parses, tree, variables).map_err(|why| self.unreadable(&parses.text, why, what))?;
        Ok((reading, parses.text))
    }
}
