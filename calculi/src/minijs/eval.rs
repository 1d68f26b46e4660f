//! Big-step evaluation of MiniJS, with environments in place of substitution.

use std::cell::OnceCell;
use std::rc::Rc;

use super::code::{Code, Coercion, Node};
use super::index::keys_of;
use super::{MiniJs, faults};
use crate::{HasJudge, Judge, Literal, Rule, Type, rules};

rules! {
    pub(super) EVALUATION:
    E_RECORD = "E-RECORD" [] "R ==> R";
    E_FIX = "E-FIX" ["E[x := fix x. E] ==> R"] "fix x. E ==> R";
    E_APP = "E-APP" ["E1 ==> {k = \\x. E}", "E2 ==> R2", "E[x := R2] ==> R"] "E1 $ E2 ==> R";
    E_APPTOP = "E-APPTOP" ["E1 ==> {}"] "E1 $ E2 ==> {}";
    E_MERGE = "E-MERGE" ["E1 ==> R1", "E2 ==> R2"] "E1 ++ E2 ==> R1 ++ R2";
    CE_IDENTITY = "CE-IDENTITY" ["E ==> R"] "identity E ==> R";
    CE_CLEAR = "CE-CLEAR" [] "clear E ==> {}";
    CE_BECARD = "CE-BECARD" [] "(becard k c1 c2) E ==> {k = \\x. c2 (E $ c1 x)}";
    CE_PROJECT = "CE-PROJECT" ["E ==> R", "R has the keys of the index"]
        "(proj index) E ==> those fields of R";
    CE_APPEND = "CE-APPEND" ["c1 E ==> R1", "c2 E ==> R2"] "(c1 <> c2) E ==> R1 ++ R2";
    CE_COMPOSE = "CE-COMPOSE" ["c1 E ==> R1", "c2 R1 ==> R2"] "(c2 . c1) E ==> R2";
}

/// A value of MiniJS.
#[derive(Clone, Default)]
pub struct Record(Vec<(Type, Field)>);

#[derive(Clone)]
enum Field {
    Literal(Literal),
    Function(Code, Scope),
    /// `\x. c2 (E $ c1 x)`, as `c1`, `E` and `c2`.
    Wrapper(Rc<Coercion>, Rc<Pending>, Rc<Coercion>),
}

/// The code under a coercion. It is pure, so it is evaluated at most once.
struct Pending {
    code: Option<(Code, Scope)>,
    value: OnceCell<Record>,
}

type Scope = Option<Rc<(Binding, Outer)>>;

struct Outer(Scope);

enum Binding {
    Value(Record),
    /// The `fix` itself, to be evaluated again in the scope outside it.
    Recursion(Code),
}

/// Why code gave no record.
#[derive(Clone, Debug, PartialEq)]
pub enum Unfinished {
    /// It may diverge.
    OutOfFuel,
    /// This rule was the only one that fitted, and this is what stopped it.
    Stuck(&'static str, String),
}

type Evaluated = Result<Record, Unfinished>;

impl Record {
    /// Each key, with its literal unless it is a function's.
    pub fn fields(&self) -> impl Iterator<Item = (Type, Option<Literal>)> {
        self.0.iter().map(|(key, field)| {
            (*key, if let Field::Literal(literal) = field { Some(*literal) } else { None })
        })
    }

    fn evaluated(self) -> Rc<Pending> {
        Rc::new(Pending { code: None, value: self.into() })
    }
}

impl MiniJs {
    /// `E ==> R`, by at most `fuel` rules.
    pub fn evaluate(&self, code: &Code, fuel: u32) -> Evaluated {
        Machine { j: self.judge(), fuel }.eval(code, &None)
    }
}

struct Machine<'a> {
    j: &'a Judge,
    fuel: u32,
}

fn stuck(rule: &Rule, why: String) -> Unfinished {
    Unfinished::Stuck(rule.name(), why)
}

fn bind(binding: Binding, outer: &Scope) -> Scope {
    Some(Rc::new((binding, Outer(outer.clone()))))
}

impl Machine<'_> {
    fn by(&mut self, rule: &'static Rule) -> Result<(), Unfinished> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Unfinished::OutOfFuel)?;
        self.j.axiom(rule).then_some(()).ok_or_else(|| stuck(rule, "the rule is switched off".to_owned()))
    }

    fn eval(&mut self, code: &Code, scope: &Scope) -> Evaluated {
        match &*code.0 {
            Node::Empty => self.by(&E_RECORD).map(|()| Record::default()),
            Node::Literal(literal) => {
                self.by(&E_RECORD).map(|()| Record(vec![(literal.ty(), Field::Literal(*literal))]))
            }
            Node::Function(key, body) => self
                .by(&E_RECORD)
                .map(|()| Record(vec![(*key, Field::Function(body.clone(), scope.clone()))])),
            Node::Var(x) => {
                let mut scopes = std::iter::successors(scope.as_deref(), |(_, outer)| outer.0.as_deref());
                match scopes.nth(x.0 as usize).expect("compiled code is closed") {
                    (Binding::Value(record), _) => Ok(record.clone()),
                    (Binding::Recursion(fix), outer) => self.eval(fix, &outer.0),
                }
            }
            Node::Fix(body) => {
                self.by(&E_FIX)?;
                self.eval(body, &bind(Binding::Recursion(code.clone()), scope))
            }
            Node::App(e1, e2) => {
                let function = self.eval(e1, scope)?;
                self.apply(&function, &mut |machine| machine.eval(e2, scope))
            }
            Node::Join(e1, e2) => {
                self.by(&E_MERGE)?;
                let (left, right) = (self.eval(e1, scope)?, self.eval(e2, scope)?);
                Ok(self.join(left, right))
            }
            Node::Coerce(coercion, inner) => self.coerce(
                coercion,
                &Rc::new(Pending { code: Some((inner.clone(), scope.clone())), value: OnceCell::new() }),
            ),
        }
    }

    fn apply(&mut self, function: &Record, argument: &mut dyn FnMut(&mut Self) -> Evaluated) -> Evaluated {
        match function.0.as_slice() {
            [] => self.by(&E_APPTOP).map(|()| Record::default()),
            [(_, Field::Function(body, scope))] => {
                self.by(&E_APP)?;
                let argument = argument(self)?;
                self.eval(body, &bind(Binding::Value(argument), scope))
            }
            [(_, Field::Wrapper(input, wrapped, result))] => {
                self.by(&E_APP)?;
                let argument = argument(self)?.evaluated();
                let inner = self.force(wrapped)?;
                let answer = self.apply(&inner, &mut |machine| machine.coerce(input, &argument))?;
                self.coerce(result, &answer.evaluated())
            }
            _ => Err(stuck(&E_APP, format!("{function} is not one function"))),
        }
    }

    fn force(&mut self, pending: &Pending) -> Evaluated {
        match (pending.value.get(), &pending.code) {
            (None, Some((code, scope))) => {
                self.eval(code, scope).inspect(|record| drop(pending.value.set(record.clone())))
            }
            (record, _) => Ok(record.cloned().unwrap_or_default()),
        }
    }

    fn coerce(&mut self, coercion: &Coercion, e: &Rc<Pending>) -> Evaluated {
        match coercion {
            Coercion::Identity => self.by(&CE_IDENTITY).and_then(|()| self.force(e)),
            Coercion::Clear => self.by(&CE_CLEAR).map(|()| Record::default()),
            Coercion::Becard(index, input, result) => {
                self.by(&CE_BECARD)?;
                Ok(Record(
                    keys_of(*index)
                        .map(|key| (key, Field::Wrapper(input.clone(), e.clone(), result.clone())))
                        .collect(),
                ))
            }
            Coercion::Project(index) => {
                self.by(&CE_PROJECT)?;
                let record = self.force(e)?;
                let field = |key: Type| {
                    let found = record.0.iter().find(|field| field.0 == key).cloned();
                    found.ok_or_else(|| stuck(&CE_PROJECT, format!("{record} has no key {key}")))
                };
                match faults::index_as_one_key(self.j, *index) {
                    Some(key) => Ok(Record(vec![field(key)?])),
                    None => keys_of(*index).map(field).collect::<Result<_, _>>().map(Record),
                }
            }
            Coercion::Append(c1, c2) => {
                self.by(&CE_APPEND)?;
                let (left, right) = (self.coerce(c1, e)?, self.coerce(c2, e)?);
                Ok(self.join(left, right))
            }
            Coercion::Compose(c2, c1) => {
                self.by(&CE_COMPOSE)?;
                let first = self.coerce(c1, e)?;
                self.coerce(c2, &first.evaluated())
            }
        }
    }

    /// Of two fields with one key, the left stays.
    fn join(&self, mut left: Record, right: Record) -> Record {
        if let Some(fields) = faults::join_with_repeats(self.j, &left.0, &right.0) {
            return Record(fields);
        }
        for field in right.0 {
            if left.0.iter().all(|known| known.0 != field.0) {
                left.0.push(field);
            }
        }
        left
    }
}

/// The same JSON that the JavaScript prints, so that the two can be compared as text.
impl std::fmt::Display for Record {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let field = |(key, literal): (Type, Option<Literal>)| match literal {
            Some(Literal::Int(number)) => format!("\"{key}\": {number}"),
            Some(literal) => format!("\"{key}\": {}", super::javascript::literal(literal)),
            None => format!("\"{key}\": \"function\""),
        };
        let mut fields: Vec<String> = self.fields().map(field).collect();
        fields.sort();
        write!(f, "{{{}}}", fields.join(", "))
    }
}
