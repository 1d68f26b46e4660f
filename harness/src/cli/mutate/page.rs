//! What the slips came to, as a page: rule by rule, with the rules that hide the most slips first.

use std::cmp::Reverse;

use maud::{Markup, html};
use ott::MutationKind;

use super::report::{Class, Report, evidence, single_spaced};
use super::trial::Trial;
use crate::checking::Slip;
use crate::console::{count, counted};
use crate::report::html::{inference, page};

/// From the most to the least worrying.
const CLASSES: [Class; 4] = [Class::Unnoticed, Class::Differs, Class::Breaks, Class::DoesNotLoad];

type Slips<'a> = &'a [(&'a Slip, Trial)];

fn of_class<'a>(slips: Slips<'a>, class: Class) -> impl Iterator<Item = &'a (&'a Slip, Trial)> {
    slips.iter().filter(move |(_, trial)| Class::of(&trial.outcome) == class)
}

fn tone(class: Class) -> &'static str {
    match class {
        Class::Unnoticed => "bad",
        Class::Differs => "wary",
        Class::Breaks => "good",
        Class::DoesNotLoad => "soft",
    }
}

pub fn render(report: &Report) -> String {
    let (base, rows) = (report.plan.base, &report.rows[..]);
    let mut rules: Vec<Slips> = rows.chunk_by(|a, b| a.0.edit.rule == b.0.edit.rule).collect();
    rules.sort_by_key(|slips| {
        Reverse([Class::Unnoticed, Class::Differs].map(|it| of_class(slips, it).count()))
    });
    let (unnoticed, outline) = (report.count(Class::Unnoticed), base.outline());
    let verdict = format!("{} of {} unnoticed", count(unnoticed), counted(report.loaded(), "slip"));
    let classes: Vec<Class> =
        CLASSES.into_iter().filter(|&it| it != Class::DoesNotLoad || report.count(it) > 0).collect();
    let body = html! {
        header class=(if unnoticed > 0 || rows.is_empty() { "wary" } else { "good" }) {
            h1 { (verdict) }
            p.soft { (base.program) " mutate " (base.target) ", seed " (report.plan.seed) }
            @for class in &classes { p { b { (class.name()) ": " (count(report.count(*class))) } " (" (class.meaning()) ")" } }
            @if rows.len() < report.found { p { "Of " (counted(report.found as u64, "slip")) " in all, " (count(rows.len() as u64)) " got a trial." } }
            @for broken in &report.plan.failing { p { (broken.property) " fails without any slip, so none breaks it: " code { (broken.term) } } }
        }
        div.wide { table.matrix {
            thead { tr { th { "Rule" } @for class in &classes { th { (class.name()) } } } }
            tbody { @for slips in &rules { tr {
                th { a href={ "#" (slips[0].0.rule) } { (slips[0].0.rule) } }
                @for &class in &classes { @match of_class(slips, class).count() {
                    0 => td {},
                    number => td class=(tone(class)) { (number) },
                } }
            } } }
        } }
        @for slips in &rules {
            @let name = &slips[0].0.rule;
            section id=(name) {
                h3 { (name) }
                @if let Some(lines) = outline.as_ref().and_then(|it| it.rules.get(name)) { div.inferences { (inference("", "", lines)) } }
                @for &class in &classes { (outcomes(slips, class)) }
            }
        }
    };
    page(&format!("{}: {verdict}", base.program), body)
}

/// The slips of one rule that have one outcome.
fn outcomes(slips: Slips, class: Class) -> Markup {
    let number = of_class(slips, class).count();
    html! { @if number > 0 { details open[class == Class::Unnoticed] {
        summary { span class=(tone(class)) { (class.name()) ": " (number) } }
        table { @for (Slip { edit, .. }, trial) in of_class(slips, class) { tr {
            th { (edit.premise.map_or("conclusion".to_owned(), |at| format!("premise {}", at + 1))) }
            td {
                @match edit.kind {
                    MutationKind::Premise => code { del { (single_spaced(&edit.written)) } },
                    _ => (changed(&single_spaced(&edit.text), &single_spaced(&edit.written))),
                }
                @if let Some(evidence) = evidence(trial) { br; small { code { (evidence) } } }
            }
        } } }
    } } }
}

/// The edited line beside the line as it was, each with the stretch in which they differ marked.
fn changed(edited: &str, written: &str) -> Markup {
    let words = |line| str::split_inclusive(line, |it: char| !it.is_alphanumeric()).collect::<Vec<_>>();
    let (new, old) = (words(edited), words(written));
    let before = new.iter().zip(&old).take_while(|(a, b)| a == b).count();
    let after =
        new[before..].iter().rev().zip(old[before..].iter().rev()).take_while(|(a, b)| a == b).count();
    let marked = |words: &[&str]| {
        let end = words.len() - after;
        html! { code { (words[..before].concat()) mark { (words[before..end].concat()) } (words[end..].concat()) } }
    };
    html! { (marked(&new)) span.soft { " \u{2002}for\u{2002} " (marked(&old)) } }
}
