//! A calculus that is read from Ott files: a user's, or one that is shipped.

mod claims;
mod editing;
mod evidence;
mod grammar;
mod observer;
mod omitting;
mod programs;
mod restated;
mod subject;

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use calculi::{ListedRule, Rulebook};
use engine::{Engine, JudgmentModes, Program, Shipped};
use observer::RuleObserver;
use omitting::Maker;
use ott::{Diagnostic, Loader, Root, Source};
use programs::Programs;
use subject::RuleSubject;

use crate::checking::{Checker, Definition, Observer, Outline, Purpose, Setup, Slip, Tester};
use crate::console;
use crate::error::{Error, Result};
use crate::peer::{ProductionTrees, Trees};
use crate::properties::Statement;
use crate::switches::Omitted;
use crate::typeset::Notation;

struct Loaded {
    rules: Arc<ott::Definition>,
    claims: Vec<Statement>,
    programs: Programs,
}

pub struct FromFiles {
    name: String,
    description: String,
    /// What its files are loaded by, unless it is shipped.
    path: Option<PathBuf>,
    /// A shipped calculus is read only when a command needs more than its name.
    loaded: LazyLock<Loaded, Box<dyn FnOnce() -> Loaded + Send>>,
}

impl Loaded {
    fn new(rules: ott::Definition) -> Loaded {
        let rules = Arc::new(rules);
        Loaded { claims: claims::of(&rules), programs: Programs::new(rules.clone()), rules }
    }
}

/// One error that shows all of these, each with its text.
pub fn error_showing(diagnostics: &[Diagnostic], sources: &[Source]) -> Error {
    let shown: Vec<String> = diagnostics.iter().map(|diagnostic| diagnostic.render(sources)).collect();
    let shown = shown.join("\n\n");
    Error::input(shown.strip_prefix("error: ").unwrap_or(&shown))
}

fn empty_sort_warnings(rules: &ott::Definition) -> Vec<Diagnostic> {
    let (roots, reach) = (rules.roots(), rules.reach(&rules.roots()));
    let used = reach.judgments.iter().flat_map(|&judgment| &rules[judgment].rules).map(|&rule| &rules[rule]);
    let warning = |(sort, said): (ott::SortId, String)| {
        Diagnostic::warning(rules[sort].span, said).help(grammar::help_for_empty(rules, sort))
    };
    grammar::empty_sorts(rules, &roots, used).into_iter().map(warning).collect()
}

impl FromFiles {
    /// Reads a user's files, and warns of their slips.
    pub fn load(path: &str, loader: Loader) -> Result<FromFiles> {
        let rules = ott::load(Path::new(path), loader)
            .map_err(|error| error_showing(&error.errors, &error.sources))?;
        let clashes = claims::clashes(&rules);
        if !clashes.is_empty() {
            return Err(error_showing(&clashes, &rules.sources));
        }
        let files: Vec<String> =
            rules.sources.iter().map(|source| source.path.display().to_string()).collect();
        let loaded = Loaded::new(rules);
        let rules = &loaded.rules;
        for warning in rules.warnings.iter().chain(&empty_sort_warnings(rules)) {
            console::note(warning.render(&rules.sources) + "\n");
        }
        if rules.roles.as_ref().is_some_and(|roles| roles.guessed) {
            let roles: Vec<String> =
                claims::role_lines(rules).map(|(role, line)| format!("{role} `{}`", line.text)).collect();
            console::note(format_args!(
                "{path} has no theorems file, so these are guessed: {}",
                roles.join(", ")
            ));
        }
        Ok(FromFiles {
            name: path.to_owned(),
            description: format!("read from {}", files.join(", ")),
            path: Some(path.into()),
            loaded: LazyLock::new(Box::new(|| loaded)),
        })
    }

    pub fn shipped(shipped: Shipped<'static>) -> FromFiles {
        let load = move || Loaded::new(shipped.load().expect("the tests load every shipped calculus"));
        FromFiles {
            name: shipped.name.to_owned(),
            description: shipped.about.to_owned(),
            path: None,
            loaded: LazyLock::new(Box::new(load)),
        }
    }

    fn roots(&self, setup: &Setup) -> Vec<Root> {
        claims::roots(&self.loaded.rules, &setup.properties)
    }

    fn is_term(&self, text: &str) -> bool {
        let rules = &self.loaded.rules;
        let mut sorts = rules.roles.iter().map(|roles| roles.variables[roles.term.index()].sort);
        sorts.any(|sort| rules.parse_term(sort, text).is_ok())
    }

    fn lacking(&self, setup: &Setup, what: &str) -> Error {
        let help = match self.loaded.rules.sources.iter().any(|source| ott::is_theorems(&source.path)) {
            true => {
                "add lines such as `typing [] |- e : A` and `step e --> e'` to its theorems file".to_owned()
            }
            false => format!(
                "`{} init {}` writes a theorems file, in which you can name the judgments and state theorems",
                setup.program,
                crate::paths::as_argument(&self.name)
            ),
        };
        Error::input(format!("{} has {what}", self.name)).help(help)
    }
}

impl Definition for FromFiles {
    fn name(&self) -> &str {
        &self.name
    }

    fn description(&self) -> &str {
        &self.description
    }

    fn claims(&self) -> &[Statement] {
        &self.loaded.claims
    }

    fn rulebook(&self) -> Rulebook {
        Program::rulebook(&self.loaded.rules)
    }

    fn check_runs(&self, setup: &Setup, purpose: Purpose) -> Result<()> {
        let rules = &self.loaded.rules;
        let roots = match purpose {
            Purpose::Terms if rules.roles.is_none() => {
                return Err(self.lacking(setup, "no terms to run: no judgment is its typing or its step"));
            }
            Purpose::Terms => vec![Root::Roles],
            Purpose::Properties => self.roots(setup),
        };
        if roots.is_empty() {
            return Err(self
                .lacking(setup, "nothing to check: no step is given or was guessed, and it has no theorem"));
        }
        let program = &self.loaded.programs.with(&setup.book).program;
        match program.errors(&roots) {
            errors if errors.is_empty() => Ok(()),
            errors => Err(error_showing(&errors, &rules.sources)),
        }
    }

    fn outline(&self, setup: &Setup) -> Option<Outline> {
        let (rules, program) = (&self.loaded.rules, &self.loaded.programs.with(&setup.book).program);
        let (reached, never_called) = (rules.reach(&self.roots(setup)).judgments, program.unreached_rules());
        let reached: Vec<usize> =
            reached.iter().flat_map(|&judgment| &rules[judgment].rules).map(|rule| rule.index()).collect();
        let in_force = setup.book.rules().iter().enumerate().filter(|(_, rule)| setup.book.has(rule.number));
        let (used, unreached): (Vec<_>, Vec<_>) = in_force
            .partition(|(position, rule)| reached.contains(position) && !never_called.contains(&rule.number));
        let (used, roots) = (used.iter().map(|&(position, _)| &rules.rules[position]), self.roots(setup));
        let checked = self.claims().iter().filter(|claim| setup.properties.get(claim.property).is_some());
        let (modes, name) = (program.modes(), |it: &JudgmentModes| rules[it.judgment].name.clone());
        let lines = |rule: &ListedRule| {
            let kept =
                rule.premises.iter().enumerate().filter(|&(at, _)| !setup.book.is_dropped(rule.number, at));
            kept.map(|(_, premise)| premise.text.to_string()).chain([rule.conclusion.to_string()]).collect()
        };
        Some(Outline {
            hash: format!("{:016x}", rules.hash),
            roles: claims::role_lines(rules).map(|(role, line)| (role, line.text.clone())).collect(),
            guessed: rules.roles.as_ref().is_some_and(|roles| roles.guessed),
            statements: checked.map(|claim| (claim.name.clone(), claim.description.clone())).collect(),
            modes: modes
                .iter()
                .filter(|it| !it.modes.is_empty())
                .map(|it| (name(it), it.modes.clone()))
                .collect(),
            searched: modes.iter().filter_map(|it| Some((name(it), it.searched.clone()?))).collect(),
            rules: setup.book.rules_in_force().map(|rule| (rule.name.to_string(), lines(rule))).collect(),
            assumptions: rules
                .assumptions
                .iter()
                .cloned()
                .chain(claims::guessed_equivalence(rules))
                .collect(),
            unreached: unreached.iter().map(|(_, rule)| rule.name.to_string()).collect(),
            empty_sorts: grammar::empty_sorts(rules, &roots, used)
                .into_iter()
                .map(|(_, said)| said)
                .collect(),
            redex_rules: grammar::redex_rules(rules).iter().map(|rule| rule.name.clone()).collect(),
            bounded_cases: grammar::has_bounded_cases(rules, &roots),
            store_typing: rules.roles.as_ref().and_then(ott::Roles::advice_on_store_typing),
        })
    }

    fn tester<'a>(&'a self, setup: &'a Setup) -> Box<dyn Tester + 'a> {
        let roots = self.roots(setup);
        Box::new(Checker::new(setup, move |book| {
            let compiled = self.loaded.programs.compiled(&book, setup.peer.is_some());
            RuleSubject::new(compiled.clone(), &roots, Maker::new(&self.loaded.programs, compiled, setup))
        }))
    }

    fn observer(&self, setup: &Setup) -> Option<Box<dyn Observer>> {
        let engine = Engine::new(self.loaded.programs.with(&setup.book).program.clone());
        Some(Box::new(RuleObserver { engine, limits: setup.limits() }))
    }

    fn slips(&self, places: &[String]) -> Vec<Slip> {
        editing::slips(&self.loaded.rules, places)
    }

    fn with_slip(&self, slip: &Slip) -> Result<Arc<dyn Definition>> {
        self.edited(&slip.edit)
    }

    fn restated(&self, rule: &str, lines: &[String]) -> Option<Arc<dyn Definition>> {
        self.edited(&editing::restatement(&self.loaded.rules, rule, lines)?).ok()
    }

    fn open_brackets(&self, line: &str) -> Option<i64> {
        let line = line.trim();
        // `--` alone could start a term of the user's, such as `--x`.
        let looks_like_comment = line.starts_with('%') || line == "--" || line.starts_with("-- ");
        if line.is_empty() || looks_like_comment && !self.is_term(line) {
            return None;
        }
        let unquoted = line.replace("'('", "").replace("')'", "");
        Some(unquoted.matches('(').count() as i64 - unquoted.matches(')').count() as i64)
    }

    fn notation(&self) -> Notation {
        Notation::Ott(self.loaded.rules.clone())
    }

    fn omissible(&self) -> Vec<Omitted> {
        let rules = &self.loaded.rules;
        let store = rules.roles.iter().filter(|it| !it.stores.is_empty()).map(|_| Omitted::Store);
        let is_written = |sort| rules.list_of(sort).is_none() && rules.scope_of(sort).is_none();
        let written = rules.productions.iter().filter(|it| is_written(it.sort));
        store.chain(written.map(|it| Omitted::Production(it.name.clone()))).collect()
    }

    fn has_functions(&self) -> bool {
        let rules = &self.loaded.rules;
        rules
            .reach(&rules.roots())
            .functions
            .iter()
            .any(|&id| !rules[id].plug.is_some_and(|plug| plug.is_stock))
    }

    fn trees(&self, setup: &Setup) -> Arc<dyn Trees> {
        let programs = &self.loaded.programs;
        let small_terms = Maker::new(programs, programs.with(&setup.book), setup).small_terms();
        Arc::new(ProductionTrees::new(self.loaded.rules.clone(), &small_terms))
    }

    fn decides_types(&self, setup: &Setup) -> bool {
        let program = &self.loaded.programs.with(&setup.book).program;
        program.logic().roles.typing.is_some_and(|typing| !program.searches(typing))
    }

    fn is_comparable(&self) -> bool {
        self.loaded.rules.roles.is_some()
    }
}
