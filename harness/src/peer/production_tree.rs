//! Terms of an Ott grammar as JSON trees: the name of a production, and then its operands from left to right.
//! A list is an array of its items. An item of several operands is an array of those.

use std::sync::Arc;

use ott::{Atom, Definition, List, ProductionId, SortId, SortKind, Term};
use serde_json::{Value, json};

use super::{Forms, Request, Trees};
use crate::console::printable;
use crate::switches::Omitted;

pub struct ProductionTrees {
    rules: Arc<Definition>,
    greetings: Vec<Request>,
}

impl ProductionTrees {
    /// `greetings` are terms that any program should answer.
    pub fn new(rules: Arc<Definition>, greetings: &[Term]) -> ProductionTrees {
        let greetings = greetings.iter().map(|term| ProductionTrees::request(&rules, term, Forms::default()));
        ProductionTrees { greetings: greetings.collect(), rules }
    }

    pub fn request(rules: &Definition, term: &Term, forms: Forms) -> Request {
        Request {
            term: rules.print_term(term),
            tree: tree_of(rules, term),
            stores: Default::default(),
            forms,
        }
    }

    /// The request for a term with these stores, which `text` says too.
    pub fn with_stores<'a>(
        rules: &Definition,
        request: Request,
        text: String,
        stores: impl Iterator<Item = (&'a str, &'a Term)>,
    ) -> Request {
        let stores = stores.map(|(name, store)| (name.to_owned(), tree_of(rules, store))).collect();
        Request { term: text, stores, ..request }
    }

    fn list_of(&self, items: &[Value], list: List) -> Result<Term, String> {
        let cons = &self.rules[list.cons];
        let sorts = &cons.operands[..cons.operands.len() - 1];
        items.iter().rev().try_fold(Term::Node(list.nil, Vec::new()), |rest, item| {
            let parts = match (item, sorts.len()) {
                (_, 1) => std::slice::from_ref(item),
                (Value::Array(parts), count) if parts.len() == count => parts,
                _ => {
                    return Err(format!(
                        "`{}` is no item of `{}`",
                        printable(&item.to_string(), 80),
                        cons.text
                    ));
                }
            };
            let parts = parts.iter().zip(sorts).map(|(part, &sort)| self.term_of(part, Some(sort)));
            Ok(Term::Node(list.cons, parts.chain([Ok(rest)]).collect::<Result<_, _>>()?))
        })
    }

    /// `sort` is that of the place where the tree stands, if it stands in another.
    fn term_of(&self, tree: &Value, sort: Option<SortId>) -> Result<Term, String> {
        let wrong = |why: &str| format!("`{}` {why}", printable(&tree.to_string(), 80));
        let kind = sort.map(|sort| &self.rules[sort].kind);
        if let (Value::Array(items), Some(list)) = (tree, sort.and_then(|sort| self.rules.list_of(sort))) {
            return self.list_of(items, list);
        }
        let (name, operands) = match (tree, kind) {
            (Value::Array(items), _) => {
                (items.first().and_then(Value::as_str), items.get(1..).unwrap_or_default())
            }
            (Value::String(letter), Some(SortKind::Character)) => {
                return Ok(Term::Hole(format!("'{letter}'").into()));
            }
            (Value::String(text), Some(SortKind::Tree { .. } | SortKind::Subrule { .. })) => {
                return Ok(Term::Hole(format!("({text})").into()));
            }
            (Value::String(text), _) => return Ok(Term::Hole(text.as_str().into())),
            (Value::Number(_) | Value::Bool(_), _) => return Ok(Term::Hole(tree.to_string().into())),
            _ => return Err(wrong("is no term or type")),
        };
        let position = self.rules.productions.iter().position(|production| Some(&*production.name) == name);
        let id = ProductionId(
            position.ok_or_else(|| wrong("does not start with the name of a production"))? as u32
        );
        let (production, sorts) = (&self.rules[id], self.rules.written_sorts(id));
        if operands.len() != sorts.len() {
            return Err(wrong(&format!("does not have the operands of `{}`", production.text)));
        }
        let operands = operands.iter().zip(sorts).map(|(it, sort)| self.term_of(it, Some(sort)));
        Ok(self.rules.node(id, operands.collect::<Result<_, _>>()?))
    }
}

impl Trees for ProductionTrees {
    fn greetings(&self, _: &[Omitted]) -> Vec<Request> {
        self.greetings.clone()
    }

    fn to_text(&self, tree: &Value) -> Result<String, String> {
        Ok(self.rules.print_term(&self.term_of(tree, None)?))
    }
}

fn tree_of(rules: &Definition, term: &Term) -> Value {
    let item = |parts: &[Term]| match parts {
        [only] => tree_of(rules, only),
        _ => parts.iter().map(|part| tree_of(rules, part)).collect(),
    };
    if let Some(items) = rules.items(term) {
        return items.into_iter().map(item).collect();
    }
    match term {
        Term::Node(production, operands) => [json!(rules[*production].name)]
            .into_iter()
            .chain(rules.written_operands(*production, operands).iter().map(|it| tree_of(rules, it.1)))
            .collect(),
        Term::Atom(_, Atom::Integer(number)) => json!(number),
        Term::Atom(_, Atom::Character(letter)) => json!(letter),
        Term::Atom(_, Atom::Word(word)) | Term::Hole(word) => json!(**word),
    }
}
