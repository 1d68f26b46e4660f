//! Terms and types of the merge calculi as JSON trees, for programs that have no parser.

use calculi::{Expr, Index, Literal, Term, Ty, Type, variable_name};
use serde_json::{Value, json};

use super::{Forms, Request, Trees};
use crate::switches::Omitted;

pub struct MergeTrees;

impl Trees for MergeTrees {
    fn greetings(&self, omit: &[Omitted]) -> Vec<Request> {
        let constants = [
            (Omitted::Int, Literal::Int(0)),
            (Omitted::Bool, Literal::Bool(true)),
            (Omitted::Char, Literal::Char('a')),
            (Omitted::Int, Literal::Int(1)),
            (Omitted::Bool, Literal::Bool(false)),
            (Omitted::Char, Literal::Char('b')),
        ];
        let kept = constants.into_iter().filter(|(base, _)| !omit.contains(base)).take(3);
        calculi::scratch(|| {
            kept.map(|(_, constant)| request(Term::new(Expr::Lit(constant)), Forms::default())).collect()
        })
    }

    fn to_text(&self, tree: &Value) -> Result<String, String> {
        to_text(tree)
    }
}

pub fn request(e: Term, forms: Forms) -> Request {
    Request { term: e.to_string(), tree: of_term(e, 0), stores: Default::default(), forms }
}

fn form<T: Copy>(form: calculi::Form<T>, operand: impl Fn(T) -> Value) -> Value {
    let head = [json!("form"), json!(form.notation().template()), json!(form.label().to_string())];
    head.into_iter().chain(form.operands().iter().map(|&it| operand(it))).collect()
}

fn of_type(a: Type) -> Value {
    match a.kind() {
        Ty::Arrow(input, result) => json!(["arrow", of_type(input), of_type(result)]),
        Ty::And(left, right) => json!(["and", of_type(left), of_type(right)]),
        Ty::Form(it) => form(it, of_type),
        _ => json!(a.to_string()),
    }
}

/// The tree of a term that stands under `depth` binders.
fn of_term(e: Term, depth: u32) -> Value {
    let (here, body, x) = (|e| of_term(e, depth), |e| of_term(e, depth + 1), variable_name(depth));
    match e.kind() {
        Expr::Var(Index(index)) => json!(["var", variable_name(depth - 1 - index)]),
        Expr::Lit(Literal::Int(number)) => json!(["int", number]),
        Expr::Lit(Literal::Bool(truth)) => json!(["bool", truth]),
        Expr::Lit(Literal::Char(letter)) => json!(["char", letter]),
        Expr::Unit => json!(["unit"]),
        Expr::Lam(a, e, b) => json!(["lam", x, of_type(a), body(e), of_type(b)]),
        Expr::Closure(a, e, ty) => json!(["closure", x, of_type(a), body(e), of_type(ty)]),
        Expr::Fix(e, a) => json!(["fix", x, of_type(a), body(e)]),
        Expr::App(function, argument) => json!(["app", here(function), here(argument)]),
        Expr::Merge(left, right) => json!(["merge", here(left), here(right)]),
        Expr::Anno(e, a) => json!(["anno", here(e), of_type(a)]),
        Expr::Val(v) => json!(["val", here(v)]),
        Expr::Form(it) => form(it, here),
        _ => unreachable!("only calculi whose binders carry types are compared"),
    }
}

fn to_text(tree: &Value) -> Result<String, String> {
    let not_a_tree = || format!("`{}` is no term or type", crate::console::printable(&tree.to_string(), 80));
    let (tag, rest) = match tree {
        Value::String(text) => return Ok(text.clone()),
        Value::Number(_) | Value::Bool(_) => return Ok(tree.to_string()),
        Value::Array(items) => {
            items.split_first().and_then(|(tag, rest)| Some((tag.as_str()?, rest))).ok_or_else(not_a_tree)?
        }
        _ => return Err(not_a_tree()),
    };
    let parts = rest.iter().map(to_text).collect::<Result<Vec<_>, _>>()?;
    Ok(match (tag, parts.as_slice()) {
        ("Int" | "Bool" | "Char" | "Top", []) => tag.to_owned(),
        ("arrow", [a, b]) => format!("({a}) -> ({b})"),
        ("and", [a, b]) => format!("({a}) & ({b})"),
        ("unit", []) => "()".to_owned(),
        ("var" | "int" | "bool", [word]) => word.clone(),
        ("char", [letter]) => format!("'{letter}'"),
        ("lam" | "closure", [x, a, e, b]) => format!("\\{x} : ({a}). ({e}) : {b}"),
        ("fix", [x, a, e]) => format!("fix {x} : ({a}). ({e})"),
        ("app", [function, argument]) => format!("({function}) ({argument})"),
        ("merge", [left, right]) => format!("({left}) ,, ({right})"),
        ("anno", [e, a]) => format!("({e}) : {a}"),
        ("val", [v]) => format!("<{v}>"),
        ("form", [template, label, operands @ ..]) => {
            operands.iter().fold(template.replace("$l", label), |text, operand| {
                text.replacen("$_", &format!("({operand})"), 1)
            })
        }
        _ => return Err(not_a_tree()),
    })
}
