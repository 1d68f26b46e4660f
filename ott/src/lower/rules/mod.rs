//! Gives every form its meaning, and reads the rules, equations and theorems.

mod clause;
mod explicit;
mod flow;
mod frames;
mod implicit;
mod labels;
mod learning;
mod left_out;
mod mutations;
mod plugs;
mod scopes;
mod undefined;

pub use undefined::{equation_stub, rule_stub};

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::files::ast::{self, Text};
use crate::lower::state::Lowering;
use crate::lower::state::templates::operand_variables;
use crate::parser::Tree;
use crate::syntax::{FormId, Meaning, Refusal};
use crate::{Diagnostic, Formula, Function, FunctionId, Judgment, JudgmentId, Pattern, RuleId, SortId, Span};

impl Lowering<'_> {
    /// The judgment that a form is, which it becomes if it has no meaning yet.
    fn judgment(&mut self, id: FormId) -> Option<JudgmentId> {
        let id = self.spelled(id);
        let form = &self.syntax[id];
        match &form.meaning {
            Meaning::Formula(Formula::Judgment(judgment, _)) => Some(*judgment),
            Meaning::Pending => {
                let (judgment, operands) =
                    (JudgmentId(self.definition.judgments.len() as u32), form.operand_sorts());
                let meaning =
                    Meaning::Formula(Formula::Judgment(judgment, operand_variables(operands.len())));
                let (name, text, span) = (form.name.clone(), form.text.clone(), form.span);
                self.definition.judgments.push(Judgment {
                    name,
                    operands,
                    text,
                    rules: Vec::new(),
                    errors: Vec::new(),
                    span,
                });
                self.syntax.judgment_forms.push(id);
                self.form_mut(id).meaning = meaning;
                Some(judgment)
            }
            _ => None,
        }
    }

    /// A function that has no equation yet.
    fn add_function(
        &mut self,
        [name, text]: [String; 2],
        operands: Vec<SortId>,
        result: SortId,
        span: Span,
    ) -> FunctionId {
        let (equations, plug, errors) = (Vec::new(), None, Vec::new());
        self.definition.functions.push(Function {
            name,
            operands,
            result,
            text,
            equations,
            plug,
            errors,
            span,
        });
        FunctionId(self.definition.functions.len() as u32 - 1)
    }

    /// The function that a form is, which it becomes if it has no meaning yet.
    fn function(&mut self, id: FormId) -> Option<FunctionId> {
        let id = self.spelled(id);
        let form = &self.syntax[id];
        match &form.meaning {
            Meaning::Term(Pattern::Call(function, _)) => Some(*function),
            Meaning::Pending if form.category < self.syntax.sorts => {
                let (operands, result) = (form.operand_sorts(), SortId(form.category));
                let variables = operand_variables(operands.len());
                let function =
                    self.add_function([form.name.clone(), form.text.clone()], operands, result, form.span);
                let meaning = Meaning::Term(Pattern::Call(function, variables));
                self.form_mut(id).meaning = meaning;
                Some(function)
            }
            _ => None,
        }
    }

    /// The form at the top of a parse, inside any parentheses and on the left of an equation.
    fn head(&self, tree: &Tree) -> Option<FormId> {
        let Tree::Node(id, children) = tree else { return None };
        let form = &self.syntax[self.syntax[*id].original];
        let is_constructor = matches!(form.meaning, Meaning::Term(Pattern::Node(..)));
        if matches!(form.meaning, Meaning::Same | Meaning::Equation) || form.is_injection() && is_constructor
        {
            self.head(children.first()?)
        } else {
            Some(form.original)
        }
    }

    /// The judgment that a rule under `rules` belongs to.
    fn place_rule(&mut self, rule: &ast::Rule) -> Result<JudgmentId, Diagnostic> {
        let what = format!("the conclusion of `{}`", rule.name);
        let parses = self.parses(&rule.conclusion, self.syntax.formula(), &what)?;
        self.head(&parses.trees[0]).and_then(|head| self.judgment(head)).ok_or_else(|| {
            Diagnostic::error(
                parses.text.span,
                format!("{what} is not a judgment or a formula of the grammar"),
            )
            .help("to state it as a property, move it under `theorems`")
        })
    }

    fn place_equation(&mut self, line: &Text) -> Result<FunctionId, Diagnostic> {
        if !line.text.contains("===") {
            let error = Diagnostic::error(line.span, "this equation has no `===`");
            return Err(error.help("write it on one line, as `join Top B === B`"));
        }
        let parses = self.parses(line, self.syntax.equation(), "this equation")?;
        let heads: Vec<FormId> = parses.trees.iter().filter_map(|tree| self.head(tree)).collect();
        heads.into_iter().find_map(|head| self.function(head)).ok_or_else(|| {
            Diagnostic::error(parses.text.span, "the left side of this equation is no production or `fun`")
                .help("declare it in a `grammar` section, marked as in `| join A B :: M :: join`")
        })
    }

    /// The productions that lack the mark `M`, but that equations define.
    pub fn constructors_with_equations(&mut self) -> BTreeSet<FormId> {
        let mut found = BTreeSet::new();
        for line in &self.files.equations {
            let Ok(parses) = self.parses(line, self.syntax.equation(), "this equation") else { continue };
            let heads: Vec<FormId> =
                parses.trees.iter().filter_map(|tree| Some(self.spelled(self.head(tree)?))).collect();
            if heads.iter().all(|head| self.syntax.production_forms.contains(head)) {
                found.extend(heads.first());
            }
        }
        found
    }

    /// The functions of the `funs`, each with its equations.
    fn declare_funs(&mut self) -> Vec<(FunctionId, Text)> {
        let mut equations = Vec::new();
        for (fun, forms) in self.files.funs.iter().zip(self.fun_forms.clone()) {
            let Some((&first, others)) = forms.split_first() else { continue };
            if self.syntax[first].category == self.syntax.formula() {
                self.form_mut(first).meaning = Meaning::Refused(Refusal::FormulaFunction);
            }
            let function = self.function(first);
            others
                .iter()
                .for_each(|&other| self.form_mut(other).meaning = self.syntax[first].meaning.clone());
            equations.extend(fun.equations.iter().filter_map(|line| Some((function?, line.clone()))));
        }
        equations
    }

    /// What the user has not defined has its stock meaning, or else is left undefined.
    fn settle_meanings(&mut self) {
        let is_open = |lowering: &Self, id: FormId| {
            lowering.syntax[id].meaning == Meaning::Pending
                && !lowering.syntax[id].built_in
                && lowering.spelled(id) == id
        };
        let is_formula =
            |lowering: &Self, id: FormId| lowering.syntax[id].category == lowering.syntax.formula();
        let (formulas, terms): (Vec<_>, Vec<_>) =
            self.syntax.form_ids().filter(|&id| is_open(self, id)).partition(|&id| is_formula(self, id));
        let in_subrule = |id: &FormId| !self.larger[self.syntax[*id].category as usize].is_empty();
        let (of_subrules, of_carriers): (Vec<_>, Vec<_>) = terms.into_iter().partition(in_subrule);
        for &id in &of_carriers {
            match self.stock_term(id) {
                Some(term) => self.form_mut(id).meaning = Meaning::Term(term),
                None => drop(self.function(id)),
            }
        }
        self.settle_spellings();
        for id in of_subrules {
            let carrier = self.definition.carrier(SortId(self.syntax[id].category)).0;
            let same = self
                .syntax
                .form_ids()
                .find(|&other| self.syntax[other].category == carrier && self.specializes(id, other));
            match same
                .map(|other| self.syntax[other].meaning.clone())
                .or_else(|| self.stock_term(id).map(Meaning::Term))
            {
                Some(meaning) => self.form_mut(id).meaning = meaning,
                None => drop(self.function(id)),
            }
        }
        for id in formulas {
            match self.stock_formula(id) {
                Some(formula) => self.form_mut(id).meaning = Meaning::Formula(formula),
                None => drop(self.judgment(id)),
            }
        }
        self.settle_spellings();
    }

    pub fn read_rules(&mut self) {
        let (files, left_out) = (self.files, self.names_left_out());
        let (mut rules, mut emptied) = (Vec::new(), FxHashSet::default());
        for (defn, form) in files.defns.iter().zip(self.defn_forms.clone()) {
            let Some(id) = self.judgment(form) else { continue };
            let whole = left_out.contains(&defn.head.name) || left_out.contains(&defn.class);
            emptied.extend((whole || !defn.rules.is_empty()).then_some(id));
            if !whole {
                rules.extend(
                    defn.rules.iter().filter(|rule| !left_out.contains(&rule.name)).map(|rule| (id, rule)),
                );
                self.definition.judgments[id.index()].errors.extend(defn.errors.iter().cloned());
            }
        }
        // A rule under `rules` may replace one of the same name that is left out.
        let in_defns: FxHashSet<&String> =
            files.defns.iter().flat_map(|defn| &defn.rules).map(|rule| &rule.name).collect();
        for rule in
            files.rules.iter().filter(|rule| !left_out.contains(&rule.name) || in_defns.contains(&rule.name))
        {
            match self.place_rule(rule) {
                Ok(id) => rules.push((id, rule)),
                Err(error) => self.errors.push(error),
            }
        }
        let mut equations = self.declare_funs();
        for line in &files.equations {
            match self.place_equation(line) {
                Ok(id) => equations.push((id, line.clone())),
                Err(error) => self.errors.push(error),
            }
        }
        self.settle_meanings();
        rules.retain(|(_, rule)| !self.goes_with_a_production(rule));
        equations.retain(|(_, line)| self.needed_by_line(line, self.syntax.equation()).is_none());
        for (id, rule) in rules {
            let rule = self.read_rule(rule, Some(id));
            self.definition.judgments[id.index()].rules.push(RuleId(self.definition.rules.len() as u32));
            self.definition.rules.push(rule);
        }
        for (id, line) in equations {
            match self.read_equation(&line, id) {
                Ok(equation) => self.definition.functions[id.index()].equations.push(equation),
                Err(error) => self.definition.functions[id.index()].errors.push(error),
            }
        }
        self.settle_plugs();
        let mut theorem_names: FxHashMap<&str, Span> = FxHashMap::default();
        for theorem in files.theorems.iter().filter(|theorem| !left_out.contains(&theorem.name)) {
            if let Some(first) = theorem_names.insert(&theorem.name, theorem.span) {
                let error =
                    Diagnostic::error(theorem.span, format!("two theorems are called `{}`", theorem.name));
                self.errors.push(error.label(first, "the other").help("rename one of them"));
            }
            let theorem = self.read_rule(theorem, None);
            self.definition.theorems.push(theorem);
        }
        self.mark_undefined(&emptied);
        if self.is_learning {
            self.noticed.drop_disputed_binders();
            self.notice_explicit_substitutions();
            self.notice_labels();
        }
    }
}
