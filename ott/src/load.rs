//! Loads a calculus, and writes the first theorems file for one.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::files::{Files, Loader, is_theorems, normalized};
use crate::lower::{equation_stub, lower, rule_stub};
use crate::{Definition, Diagnostic, LoadError, Source, Span, hash, limits, slips};

fn finish(files: Files, guess_roles: bool) -> Result<Definition, LoadError> {
    let Files { declarations, sources, mut errors, .. } = files;
    if errors.is_empty() && declarations.categories.is_empty() {
        let error = Diagnostic::error(
            Span { line: 1, ..Span::default() },
            format!("`{}` has no grammar", sources[0].path.display()),
        );
        let help = if guess_roles {
            "an Ott file declares its terms in a `grammar` section"
        } else {
            "name its Ott file, as in `use rules.ott`"
        };
        errors.push(error.help(help));
    }
    // After an error of syntax, most other errors would only be its echoes.
    if !errors.is_empty() {
        errors.truncate(limits::ERRORS);
        return Err(LoadError { errors, sources });
    }
    let (mut definition, mut errors) = lower(&declarations, guess_roles);
    if !errors.is_empty() {
        errors.extend(definition.reach(&definition.roots()).errors);
        errors.sort_by_key(|error| error.labels.first().map(|(span, _)| *span));
        errors.truncate(limits::ERRORS);
        return Err(LoadError { errors, sources });
    }
    definition.sources = sources;
    definition.tex = crate::concrete::TexHoms::new(&declarations);
    let slips = slips::slips(&definition);
    definition.warnings.extend(slips);
    definition.warnings.sort_by_key(|warning| warning.labels[0].0);
    definition.warnings.truncate(limits::ERRORS);
    definition.hash = hash::hash(&definition);
    Ok(definition)
}

/// Loads `x.theorems`, or `x.ott`. For the latter it takes `x.theorems` if the loader has that, and else
/// guesses the roles.
///
/// A rule that cannot be read is no error here. Ask [`Definition::reach`] for what keeps a run from starting.
pub fn load(path: &Path, loader: Loader) -> Result<Definition, LoadError> {
    let mut files = Files::default();
    let is_there = |path: &PathBuf| !loader(path).is_err_and(|error| error.kind() == ErrorKind::NotFound);
    let spellings = ["theorems", "THEOREMS", "Theorems"].map(|ending| path.with_extension(ending));
    let beside = spellings.into_iter().filter(|_| !is_theorems(path)).find(is_there);
    if let Some(beside) = &beside {
        files.read(beside, None, loader);
    }
    // The theorems file need not repeat the name of the file that it lies beside.
    files.read(path, None, loader);
    finish(files, beside.is_none() && !is_theorems(path))
}

/// The path as it is written in a `use` of a file in `folder`, if it can be.
fn relative(path: &Path, folder: &Path) -> Option<String> {
    let absolute =
        |path: &Path| normalized(&std::path::absolute(Path::new(".").join(path)).unwrap_or(path.to_owned()));
    let (path, folder) = (absolute(path), absolute(folder));
    let way = pathdiff::diff_paths(&path, folder).unwrap_or(path);
    let text = way.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    if text.contains(|letter: char| letter == '"' || letter.is_control()) {
        return None;
    }
    Some(if text.contains([' ', '%']) { format!("\"{text}\"") } else { text })
}

fn cannot_be_used(path: &Path, sources: Vec<Source>) -> LoadError {
    let file = (0..).zip(&sources).find(|(_, source)| source.path == path).map_or(0, |(file, _)| file);
    let place = Span { file, line: 1, ..Span::default() };
    let error = Diagnostic::error(place, format!("a theorems file cannot name `{}`", path.display()))
        .help("rename it: a path after `use` is UTF-8, with no `\"` and no control character");
    LoadError { errors: vec![error], sources }
}

fn commented(text: &str) -> String {
    text.lines().map(|line| format!("% {line}").trim_end().to_owned() + "\n").collect()
}

/// The stubs for what has no rule or equation. What the roles need comes first, and is marked.
fn stubs(definition: &Definition) -> String {
    let (needed, mut text) = (definition.reach(&definition.roots()), String::new());
    let everything: Vec<_> = (0..).map(crate::JudgmentId).take(definition.judgments.len()).collect();
    let used = definition.reach(
        &everything
            .iter()
            .filter(|&&id| !definition[id].rules.is_empty())
            .map(|&id| crate::Root::Judgment(id))
            .collect::<Vec<_>>(),
    );
    let rules = everything.iter().filter(|&&id| {
        definition[id].rules.is_empty() && (used.judgments.contains(&id) || needed.judgments.contains(&id))
    });
    let rules = rules.map(|&id| (needed.judgments.contains(&id), rule_stub(&definition[id]))).collect();
    let equations = used.functions.iter().filter(|&&id| definition[id].equations.is_empty());
    let equations =
        equations.map(|&id| (needed.functions.contains(&id), equation_stub(&definition[id]))).collect();
    let sections: [(&str, Vec<(bool, String)>); 2] = [("rules", rules), ("equations", equations)];
    for (keyword, mut stubs) in sections.into_iter().filter(|(_, stubs)| !stubs.is_empty()) {
        stubs.sort_by_key(|(is_needed, _)| !is_needed);
        text += &format!("\n{keyword}\n");
        for (is_needed, stub) in stubs {
            let note = if is_needed {
                "The lines above need this. Define it:"
            } else {
                "Only a theorem that reaches this needs it:"
            };
            text += &format!("\n% {note}\n{}", commented(&stub));
        }
    }
    text
}

/// The text of a first theorems file for these Ott files, to lie beside the first of them.
pub fn init_text(paths: &[PathBuf], loader: Loader) -> Result<String, LoadError> {
    let Some(first) = paths.first() else { return Ok(String::new()) };
    let mut files = Files::default();
    paths.iter().for_each(|path| files.read(path, None, loader));
    let definition = finish(files, true)?;
    let mut used = Vec::new();
    for path in paths {
        let Some(written) = relative(path, first.parent().unwrap_or(Path::new(""))) else {
            return Err(cannot_be_used(path, definition.sources));
        };
        used.push(written);
    }
    let mut text = format!("use {}\n\n", used.join(" "));
    text += "% These lines give determinism, preservation and progress. They are a guess, so check them.\n";
    let lines =
        definition.roles.as_ref().map(|roles| [&roles.typing, &roles.step, &roles.value, &roles.preserves]);
    let examples = [
        ("typing", "[] |- e : A"),
        ("step", "e --> e'"),
        ("value", "value e"),
        ("preserves", "[] |- e' : A"),
    ];
    for (at, (keyword, example)) in examples.into_iter().enumerate() {
        text += &match lines.and_then(|lines| lines[at].as_ref()) {
            Some(line) => format!("{keyword:<10} {}\n", line.text),
            None => format!("% {keyword:<10} {example:<14} (none was found; this is an example)\n"),
        };
    }
    text += "% error      e = blame p    (if a run may end in an error; this is an example)\n";
    if let Some(advice) = definition.roles.as_ref().and_then(|roles| roles.advice_on_store_typing()) {
        text += &commented(&format!("\nPreservation {advice}."));
    }
    text += &stubs(&definition);
    text += "\ntheorems\n\n";
    text += &commented(
        "A theorem is written like a rule. A variable that is only in its conclusion is existential.\nPREMISES\n---------- :: name\nCONCLUSION",
    );
    Ok(text)
}
