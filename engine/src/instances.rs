//! Reads the values of a theorem's variables, as in `transitivity: A = Int; B = Int; C = Top`.

use std::ops::Range;

use judging::{Calculus, SyntaxError};
use ott::Variable;

use crate::search::Query;
use crate::{Case, Engine, Operands, Term};

/// A term may hold `; B =` itself, so several such places are tried as its end.
const MOST_ENDS: usize = 16;

/// The variable of `NAME =`, and the place after that, if it is what stands at `start`.
fn assignment(text: &str, start: usize, variables: &[Variable]) -> Option<(usize, usize)> {
    variables.iter().enumerate().find_map(|(position, variable)| {
        let rest = text[start..].trim_start().strip_prefix(&variable.name)?.trim_start().strip_prefix('=')?;
        Some((position, text.len() - rest.len()))
    })
}

impl Engine {
    /// Reads a case as it is printed: a term, or `THEOREM: VARIABLE = TERM; ...`. The variables may come in any order,
    /// and those that the premises compute may be left out.
    pub fn parse_case(&self, text: &str) -> Result<Case, SyntaxError> {
        let (program, logic) = (self.program(), self.program().logic());
        let Some((word, rest)) = text.split_once(':') else { return self.parse(text) };
        let (start, word) = (text.len() - rest.len(), word.trim());
        let theorem = program.definition().theorems.iter().position(|theorem| theorem.name == word);
        let (premises, variables) = match (theorem, program.instance_form(theorem)) {
            (Some(index), Some((_, variables))) => {
                (logic.theorems[index].as_ref().map(|it| it.premises), variables)
            }
            (Some(_), None) => return Err(SyntaxError::new(0..start, "this theorem cannot be read")),
            (None, Some((own, variables))) if own == word && assignment(text, start, variables).is_some() => {
                (logic.roles.typing, variables)
            }
            (None, _) => return self.parse(text),
        };
        let mut values = self.parse_values(text, start, variables)?;
        if let Some(premises) = premises.filter(|_| values.contains(&Term::HOLE)) {
            values = self.completed((premises, values), variables, 0..text.len())?;
        }
        Ok(theorem.map_or_else(|| self.typed_term(&values), |index| self.instance(index, &values)))
    }

    /// A hole stands for each variable that is not given.
    fn parse_values(
        &self,
        text: &str,
        mut start: usize,
        variables: &[Variable],
    ) -> Result<Operands, SyntaxError> {
        let mut values = Operands::from_elem(Term::HOLE, variables.len());
        while !text[start.min(text.len())..].trim().is_empty() {
            let Some((position, from)) = assignment(text, start, variables) else {
                return Err(match variables {
                    [] => SyntaxError::new(start..text.len(), "this theorem has no universal variable"),
                    _ => SyntaxError::new(start..text.len(), "expected a variable and `=`")
                        .help(form_of(variables)),
                });
            };
            if values[position] != Term::HOLE {
                return Err(SyntaxError::new(
                    start..from,
                    format!("`{}` is given twice", variables[position].name),
                ));
            }
            let starts_another = |&at: &usize| at >= from && assignment(text, at + 1, variables).is_some();
            let ends = text.match_indices(';').map(|(at, _)| at).filter(starts_another).take(MOST_ENDS);
            let mut parses = ends.chain([text.len()]).map(|end| {
                self.parse_at(variables[position].sort, &text[from..end], from).map(|term| (term, end + 1))
            });
            let first = parses.next().expect("the end of the text is always tried");
            (values[position], start) = first.or_else(|error| parses.find_map(Result::ok).ok_or(error))?;
        }
        Ok(values)
    }

    /// The values, with those that are missing worked out from the premises. An error names one that they leave open.
    fn completed(
        &self,
        query: Query,
        variables: &[Variable],
        span: Range<usize>,
    ) -> Result<Operands, SyntaxError> {
        let names = |is_named: &dyn Fn(usize) -> bool| {
            let named =
                (0..variables.len()).filter(|&at| is_named(at)).map(|at| format!("`{}`", variables[at].name));
            named.collect::<Vec<_>>().join(", ")
        };
        let message = match self.with_solver(|solver| solver.judge.uncounted(|| solver.work_out(&query))) {
            Some(found) if !found.contains(&Term::HOLE) => return Ok(found),
            Some(found) => format!("the premises do not determine {}", names(&|at| found[at] == Term::HOLE)),
            None => format!(
                "no value of {} was found that meets the premises",
                names(&|at| query.1[at] == Term::HOLE)
            ),
        };
        Err(SyntaxError::new(span, message).help(form_of(variables)))
    }
}

fn form_of(variables: &[Variable]) -> String {
    let form: Vec<String> = variables.iter().map(|variable| format!("{} = ..", variable.name)).collect();
    format!("the variables are `{}`", form.join("; "))
}
