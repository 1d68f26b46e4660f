//! Reads the files of a calculus, following each `use`.

pub mod ast;
mod decode;
mod grammar;
mod lines;
mod scanner;
mod sections;

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

pub use scanner::{is_word_letter, unquoted};

use crate::{Diagnostic, Severity, Source, Span, limits};
use ast::Declarations;

/// Gives the bytes of a file, from the disk or from memory.
pub type Loader<'a> = &'a dyn Fn(&Path) -> io::Result<Vec<u8>>;

/// The [`Loader`] for the disk. It reads plain files only, since a pipe or a device may never end.
pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    if !std::fs::metadata(path)?.is_file() {
        return Err(io::Error::other("it is not a plain file"));
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether a path is that of a theorems file.
pub fn is_theorems(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("theorems"))
}

/// The path without `.` and with each `..` resolved, so that one file has one name.
pub fn normalized(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if clean.file_name().is_some() => drop(clean.pop()),
            _ => clean.push(part),
        }
    }
    clean
}

#[derive(Default)]
pub struct Files {
    pub declarations: Declarations,
    pub sources: Vec<Source>,
    pub errors: Vec<Diagnostic>,
    /// The files whose `use` is being followed.
    open: Vec<PathBuf>,
    bytes: usize,
}

impl Files {
    /// Reads a file unless it has been read. `named_at` is the place of its `use`.
    pub fn read(&mut self, path: &Path, named_at: Option<Span>, loader: Loader) {
        let (key, shown) = (normalized(path), path.display());
        let bytes = if self.open.contains(&key) {
            let cycle = self.open.iter().skip_while(|open| **open != key).chain([&key]);
            let cycle: Vec<String> = cycle.map(|path| path.display().to_string()).collect();
            Err(format!("`{shown}` uses itself: {}", cycle.join(" uses ")))
        } else if self.sources.iter().any(|source| normalized(&source.path) == key) {
            return;
        } else if self.sources.len() >= limits::FILES {
            Err(format!("`{shown}` is past the limit of {} files", limits::FILES))
        } else {
            loader(path).map_err(|error| format!("cannot read `{shown}`: {error}"))
        };
        self.bytes += bytes.as_ref().map_or(0, Vec::len);
        let message = match bytes {
            Ok(bytes) if self.bytes <= limits::FILE_BYTES => return self.parse(path, &bytes, loader),
            Ok(_) => format!("`{shown}` takes the files past the limit of {} MiB", limits::FILE_BYTES >> 20),
            Err(message) => message,
        };
        let labels = named_at.map(|span| (span, String::new())).into_iter().collect();
        self.errors.push(Diagnostic { severity: Severity::Error, message, labels, help: Vec::new() });
    }

    fn parse(&mut self, path: &Path, bytes: &[u8], loader: Loader) {
        let (text, file) = (decode::decode(bytes), self.sources.len() as u32);
        self.sources.push(Source { path: path.to_owned(), text: text.clone() });
        self.open.push(normalized(path));
        let mut scanner = scanner::Scanner::new(&text, file);
        while self.errors.len() < limits::ERRORS && self.bytes <= limits::FILE_BYTES {
            let mut reader = sections::FileReader {
                scanner,
                is_theorems: is_theorems(path),
                declarations: &mut self.declarations,
                errors: Vec::new(),
                class: Default::default(),
            };
            let used = reader.read();
            self.errors.append(&mut reader.errors);
            scanner = reader.scanner;
            let Some(used) = used else { break };
            for name in used.iter().take(limits::FILES + 1) {
                let relative = name.text.replace('\\', "/");
                let relative = relative.trim_start_matches("./");
                self.read(&path.parent().unwrap_or(Path::new("")).join(relative), Some(name.span), loader);
            }
        }
        self.open.pop();
    }
}
