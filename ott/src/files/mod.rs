//! Reads the files of a calculus, following each `use`.

pub mod ast;
mod bind_specs;
mod decode;
mod grammar;
mod lines;
mod scanner;
mod sections;
pub mod typography;

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

pub use lines::stray_line;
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

/// What a file is known by, whatever links lead to it.
#[derive(PartialEq)]
enum Identity {
    /// Its device and inode, which hard links share.
    #[cfg(unix)]
    Node(u64, u64),
    Path(PathBuf),
}

fn identity(path: &Path) -> Identity {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        // A file system without inodes gives 0 for all.
        if let Some(file) = std::fs::metadata(path).ok().filter(|file| file.ino() != 0) {
            return Identity::Node(file.dev(), file.ino());
        }
    }
    Identity::Path(std::fs::canonicalize(path).unwrap_or_else(|_| normalized(path)))
}

#[derive(Default)]
pub struct Files {
    pub declarations: Declarations,
    pub sources: Vec<Source>,
    pub errors: Vec<Diagnostic>,
    /// The identity of each source.
    identities: Vec<Identity>,
    /// The sources whose `use` is being followed.
    open: Vec<usize>,
    bytes: usize,
}

impl Files {
    /// Reads a file unless it has been read. `named_at` is the place of its `use`.
    pub fn read(&mut self, path: &Path, named_at: Option<Span>, loader: Loader) {
        let (key, shown) = (identity(path), path.display());
        let known = self.identities.iter().position(|known| *known == key);
        let bytes = if let Some(known) = known {
            let Some(start) = self.open.iter().position(|&open| open == known) else { return };
            let cycle = self.open[start..].iter().chain([&known]);
            let cycle: Vec<String> =
                cycle.map(|&file| normalized(&self.sources[file].path).display().to_string()).collect();
            Err(format!("`{shown}` uses itself: {}", cycle.join(" uses ")))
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
        self.identities.push(identity(path));
        self.open.push(file as usize);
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
