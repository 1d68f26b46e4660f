//! Derivations, the reasons for steps, and rejections, all read from the record of one question.

mod holes;
mod reasons;
mod rejection;
mod searched;

use std::cell::Cell;

use judging::Derivation;
use ott::Formula;
pub use rejection::{Refusal, Rejection};
use searched::Account;

use crate::logic::{Clause, Entries, Kind, RelationId};
use crate::plan::{Instruction, Plan, Register};
use crate::solve::{Attempt, Record};
use crate::terms::Names;
use crate::{Operands, ProcedureId, Program, Solver, Store, Term};

/// A memoized derivation can be exponentially smaller than its tree. Past these, premises are left out.
const MOST_JUDGMENTS: u32 = 20_000;
const MOST_CONSTRUCTORS: u32 = 2_000_000;

/// A procedure and its inputs.
type Question = (ProcedureId, Operands);

/// A question with one of its answers.
struct Fact {
    question: Question,
    /// As they were derived, and as they were used. They differ in the atoms that were made up.
    outputs: Operands,
    used: Operands,
}

pub(crate) struct Explainer<'a> {
    program: &'a Program,
    store: &'a Store,
    record: Record,
    root: Question,
    answers: Vec<[Operands; 2]>,
    /// What stands for the record, if the question was searched.
    account: Option<Account>,
    judgments_shown: Cell<u32>,
    constructors_shown: Cell<u32>,
}

fn read(attempt: &Attempt, registers: impl IntoIterator<Item = Register>) -> Operands {
    registers.into_iter().map(|register| attempt.registers[register as usize]).collect()
}

impl<'a> Explainer<'a> {
    /// `None` if the solver gives up, since nothing that it recorded can be trusted then.
    pub fn new(solver: &'a mut Solver, relation: RelationId, given: &[Term]) -> Option<Self> {
        let procedure = solver.entry(relation)?;
        let (inputs, outputs) = given.split_at(solver.program.procedures[procedure].inputs);
        Explainer::of(solver, procedure, inputs, outputs)
    }

    /// Only an answer with these outputs is wanted, if there are any.
    fn of(solver: &'a mut Solver, procedure: ProcedureId, inputs: &[Term], outputs: &[Term]) -> Option<Self> {
        let mode = solver.program.mode(procedure);
        let account = match solver.program.is_searched(procedure) {
            true => Some(Account::of(solver, (mode.relation, mode.join(inputs, outputs)))?),
            false => None,
        };
        let (answers, record) = match &account {
            Some(account) => {
                (account.answers.iter().map(|it| [it.clone(), it.clone()]).collect(), Record::default())
            }
            None => solver.recorded(procedure, inputs, outputs),
        };
        (!solver.has_given_up()).then(|| Explainer {
            program: solver.program,
            store: solver.store,
            record,
            root: (procedure, inputs.into()),
            answers,
            account,
            judgments_shown: Cell::new(0),
            constructors_shown: Cell::new(0),
        })
    }

    pub fn is_rejected(&self) -> bool {
        self.answers.is_empty()
    }

    /// The derivations of the judgments that gave the first answer.
    pub fn derivations(&self) -> Option<Vec<Derivation>> {
        match &self.account {
            Some(account) => account.derivations.first().cloned(),
            None => Some(self.derive(&self.facts().next()?, &self.names())),
        }
    }

    /// The same for every answer.
    pub fn all_derivations(&self) -> Vec<Derivation> {
        match &self.account {
            Some(account) => account.derivations.concat(),
            None => self.facts().flat_map(|fact| self.derive(&fact, &self.names())).collect(),
        }
    }

    fn facts(&self) -> impl Iterator<Item = Fact> {
        self.answers.iter().cloned().map(|[outputs, used]| Fact {
            question: self.root.clone(),
            outputs,
            used,
        })
    }

    fn names(&self) -> Names<'a> {
        let mut names = Names::as_parsed(self.program.definition(), self.store);
        self.root.1.iter().for_each(|&input| names.name_all(input));
        names
    }

    fn plan(&self, question: &Question, attempt: &Attempt) -> &'a Plan {
        &self.program.procedures[question.0].plans[attempt.plan]
    }

    fn kind(&self, question: &Question) -> Kind {
        self.program.logic().relations[self.program.mode(question.0).relation].kind
    }

    fn clause(&self, question: &Question, attempt: &Attempt) -> &'a Clause {
        let relation = self.program.mode(question.0).relation;
        &self.program.logic().relations[relation].clauses[self.plan(question, attempt).clause]
    }

    fn attempt(&self, fact: &Fact) -> Option<&Attempt> {
        let derived = self.record.derived.get(&fact.question)?;
        derived.iter().find(|(outputs, _)| *outputs == fact.outputs).map(|(_, attempt)| attempt)
    }

    /// What the calls that an attempt got past gave, in the order in which its premises are written.
    fn met(&self, question: &Question, attempt: &Attempt) -> Vec<Fact> {
        let plan = self.plan(question, attempt);
        let mut met: Vec<(Option<usize>, Fact)> = (0..attempt.reached)
            .filter_map(|position| Some((plan.premises[position], self.call_at(plan, attempt, position)?)))
            .collect();
        met.sort_by_key(|(premise, _)| *premise);
        met.into_iter().map(|(_, fact)| fact).collect()
    }

    fn call_at(&self, plan: &Plan, attempt: &Attempt, position: usize) -> Option<Fact> {
        let Instruction::Call { procedure, ref inputs, first } = plan.instructions[position] else {
            return None;
        };
        let count = self.program.procedures[procedure].outputs as Register;
        let used = match plan.instructions[position + 1] {
            Instruction::Specialize { first, .. } if position + 1 < attempt.reached => first,
            _ => first,
        };
        Some(Fact {
            question: (procedure, read(attempt, inputs.all.iter().copied())),
            outputs: read(attempt, first..first + count),
            used: read(attempt, used..used + count),
        })
    }

    fn premises_of(&self, fact: &Fact) -> Vec<Fact> {
        self.attempt(fact).map(|attempt| self.met(&fact.question, attempt)).unwrap_or_default()
    }

    fn rule_of(&self, fact: &Fact) -> Option<String> {
        let clause = self.clause(&fact.question, self.attempt(fact)?);
        let rule = clause.rule.or(clause.around)?;
        Some(self.program.definition()[rule].name.clone())
    }

    fn has_room(&self) -> bool {
        self.judgments_shown.set(self.judgments_shown.get() + 1);
        self.judgments_shown.get() < MOST_JUDGMENTS && self.constructors_shown.get() < MOST_CONSTRUCTORS
    }

    /// The derivation of a judgment, those inside a formula, and none for a stock relation.
    fn derive(&self, fact: &Fact, names: &Names) -> Vec<Derivation> {
        let mut names = names.clone();
        let claim = self.claim(&fact.question, Some(&fact.used), &mut names);
        if fact.used != fact.outputs {
            names.specialize(&fact.question.1, &fact.outputs, &fact.used);
        }
        let premises = || match self.has_room() {
            true => self.premises_of(fact).iter().flat_map(|premise| self.derive(premise, &names)).collect(),
            false => Vec::new(),
        };
        match (self.kind(&fact.question), self.rule_of(fact).zip(claim)) {
            (_, Some((rule, claim))) => vec![Derivation { rule, claim, premises: premises() }],
            (kind, _) if kind.is_transparent() => premises(),
            _ => Vec::new(),
        }
    }

    /// The operands of a question, with a hole for each output that is not known.
    fn operands(&self, (procedure, inputs): &Question, outputs: Option<&[Term]>) -> Operands {
        self.program.mode(*procedure).join(inputs, outputs.unwrap_or_default())
    }

    fn claim(&self, question: &Question, outputs: Option<&[Term]>, names: &mut Names) -> Option<String> {
        let operands = self.operands(question, outputs);
        let size: u32 = operands.iter().map(|&operand| self.store.size(operand)).sum();
        self.constructors_shown.set(self.constructors_shown.get().saturating_add(size));
        claim_text(self.program, self.program.mode(question.0).relation, &operands, names)
    }
}

/// A judgment or a lookup in the user's notation.
fn claim_text(
    program: &Program,
    relation: RelationId,
    operands: &[Term],
    names: &mut Names,
) -> Option<String> {
    operands.iter().for_each(|&operand| names.name_all(operand));
    let mut trees = || operands.iter().map(|&operand| names.tree(operand)).collect::<Vec<_>>();
    let formula = match program.logic().relations[relation].kind {
        Kind::Judgment(id) => Formula::Judgment(id, trees()),
        Kind::Lookup(production, entries) => {
            let mut entry = trees();
            match entries {
                Entries::Newest => Formula::Lookup { production, context: entry.pop()?, entry },
                Entries::All => Formula::AnyEntry { production, context: entry.pop()?, entry },
            }
        }
        _ => return None,
    };
    Some(program.definition().print_formula(&formula))
}
