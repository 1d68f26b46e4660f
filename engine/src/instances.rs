//! Reads the values of a theorem's variables, as in `transitivity: A = Int; B = Int; C = Top`.

use std::ops::Range;

use judging::{Calculus, SyntaxError};
use ott::Variable;

use crate::logic::Roles;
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
    /// Reads a case as it is printed: a term, or `WORD: VARIABLE = TERM; ...`. The variables may come in any order,
    /// and those that the premises compute may be left out.
    pub fn parse_case(&self, text: &str) -> Result<Case, SyntaxError> {
        let Some((word, rest)) = text.split_once(':') else { return self.parse(text) };
        let (program, start) = (self.program(), text.len() - rest.len());
        let Some(index) =
            program.definition().theorems.iter().position(|theorem| theorem.name == word.trim())
        else {
            return self
                .parse_state(text)?
                .map_or_else(|| self.parse(text), |values| self.case_from(values, text));
        };
        let Some(theorem) = &program.logic().theorems[index] else {
            return Err(SyntaxError::new(0..start, "this theorem cannot be read"));
        };
        let mut values = self.parse_values(text, start, &theorem.variables)?;
        if values.contains(&Term::HOLE) {
            values = self.completed((theorem.premises, values), &theorem.variables, 0..text.len())?;
        }
        Ok(self.instance(index, &values))
    }

    /// Reads what a run ends in: a state, or only its term.
    pub fn parse_result(&self, text: &str) -> Result<Case, SyntaxError> {
        let Some(mut values) = self.parse_state(text)?.filter(|values| values[0] != Term::HOLE) else {
            return Ok(self.case(&[self.parse_at(self.roles().typed[0].sort, text, 0)?]));
        };
        let missing = |name| SyntaxError::new(0..text.len(), format!("`{name}` is not given"));
        self.fill_with_empties(&mut values, 1..self.roles().state).map_err(missing)?;
        Ok(self.case(&values[..self.roles().state]))
    }

    /// The operands of the typing line, if the text is written as an instance of that or as a state.
    fn parse_state(&self, text: &str) -> Result<Option<Operands>, SyntaxError> {
        let (Some((word, rest)), Some((own, variables))) =
            (text.split_once(':'), self.program().instance_form(None))
        else {
            return Ok(None);
        };
        let start = text.len() - rest.len();
        let is_word =
            word.trim() == own || self.roles().state > 1 && word.trim() == self.program().word_for_states();
        (is_word && assignment(text, start, variables).is_some())
            .then(|| self.parse_values(text, start, variables))
            .transpose()
    }

    /// A store that is left out is empty, and so are the store typings if all stores are.
    fn case_from(&self, mut values: Operands, text: &str) -> Result<Case, SyntaxError> {
        let Roles { typed, state, inputs, typing, .. } = self.roles();
        let missing = |name: &str| {
            SyntaxError::new(0..text.len(), format!("`{name}` is not given")).help(form_of(typed))
        };
        self.fill_with_empties(&mut values, 1..*state).map_err(missing)?;
        let is_empty =
            |at: usize| self.with_solver(|it| self.roles().empty(at, it.store)) == Some(values[at]);
        if (1..*state).all(is_empty) {
            self.fill_with_empties(&mut values, *state..*inputs).map_err(missing)?;
        }
        let lacks_outputs = *state > 1 && values[*inputs..].iter().all(|&value| value == Term::HOLE);
        let wanted = if lacks_outputs { *inputs } else { values.len() };
        if values[..wanted].contains(&Term::HOLE) {
            let typing = typing.ok_or_else(|| missing(&typed[0].name))?;
            values = self.completed((typing, values), typed, 0..text.len())?;
        }
        Ok(self.case(&values[..wanted]))
    }

    /// Empties the stores and store typings at some positions that are holes. The error names one that cannot be.
    pub(crate) fn fill_with_empties(&self, values: &mut [Term], positions: Range<usize>) -> Result<(), &str> {
        for at in positions {
            if values[at] == Term::HOLE {
                let empty = self.with_solver(|solver| self.roles().empty(at, solver.store));
                values[at] = empty.ok_or(self.roles().typed[at].name.as_str())?;
            }
        }
        Ok(())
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

pub(crate) fn form_of(variables: &[Variable]) -> String {
    let form: Vec<String> = variables.iter().map(|variable| format!("{} = ..", variable.name)).collect();
    format!("the variables are `{}`", form.join("; "))
}
