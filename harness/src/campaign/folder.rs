//! A campaign's folder. Every file in it is whole at every moment.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use super::Campaign;
use crate::console;
use crate::error::{Error, Result};
use crate::report::{self, Report};

const CHECKPOINT: &str = "campaign.json";
const FINDINGS: &str = "findings";
/// The campaigns that a merged report was made from.
const PARTS: &str = "parts";
/// What older runs left, but for their findings.
const EARLIER: &str = "earlier";
const UNFINISHED_WRITE: &str = ".writing-";

/// A folder that this process alone may write. The lock goes with the process, however that ends.
pub struct Folder {
    pub path: PathBuf,
    _lock: File,
}

fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<String> = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.file_name().to_string_lossy().into_owned())
        .collect();
    names.sort();
    names
}

impl Folder {
    /// `None` if another process holds it.
    pub fn open(path: &Path) -> Result<Option<Folder>> {
        fs::create_dir_all(path.join(FINDINGS)).map_err(|error| Error::unwritable(path, error))?;
        let lock = File::options()
            .create(true)
            .append(true)
            .open(path.join(".lock"))
            .map_err(|error| Error::unwritable(path, error))?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => {
                console::warn(format_args!("cannot lock {}: {error}", path.display()))
            }
        }
        for name in names_in(path).iter().filter(|name| name.starts_with(UNFINISHED_WRITE)) {
            let _ = fs::remove_file(path.join(name));
        }
        Ok(Some(Folder { path: path.to_owned(), _lock: lock }))
    }

    pub fn in_use(path: &Path) -> Error {
        Error::no_verdict(format!("{} is in use by another run", path.display()))
            .help("give each run its own --out")
    }

    /// The campaign that was last run in a folder.
    pub fn checkpoint(path: &Path) -> Result<Option<Campaign>> {
        let file = path.join(CHECKPOINT);
        file.exists().then(|| Campaign::read(&file)).transpose()
    }

    /// The campaign in a folder, or those that were merged into it.
    pub fn campaigns(path: &Path) -> Result<Vec<Campaign>> {
        fs::read_dir(path).map_err(|error| Error::unreadable(path, error))?;
        let parts = path.join(PARTS);
        match Folder::checkpoint(path)? {
            Some(campaign) => Ok(vec![campaign]),
            None => names_in(&parts).iter().map(|name| Campaign::read(&parts.join(name))).collect(),
        }
    }

    /// Moves an older run's checkpoint and reports out of the way. Gives a suffix that none of its findings has.
    pub fn make_room(&self) -> Result<String> {
        let older = [CHECKPOINT, PARTS]
            .into_iter()
            .chain(report::FILES.map(|file| file.0))
            .filter(|name| self.path.join(name).exists());
        let free = (1..)
            .map(|number: u32| self.path.join(EARLIER).join(number.to_string()))
            .find(|path| !path.exists())
            .unwrap_or_default();
        for name in older {
            fs::create_dir_all(&free)
                .and_then(|()| fs::rename(self.path.join(name), free.join(name)))
                .map_err(|error| Error::unwritable(&free, error))?;
        }
        let findings = names_in(&self.path.join(FINDINGS));
        let run_of = |name: &String| {
            name.strip_suffix(".toml")
                .and_then(|stem| stem.rsplit_once("-run")?.1.parse().ok())
                .unwrap_or(1u32)
        };
        Ok(findings
            .iter()
            .map(run_of)
            .max()
            .map(|last| format!("-run{}", u64::from(last) + 1))
            .unwrap_or_default())
    }

    fn write(&self, name: &Path, contents: &str) -> Result<()> {
        let path = self.path.join(name);
        let write = || {
            let mut builder = tempfile::Builder::new();
            #[cfg(unix)]
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
            let mut file = builder.prefix(UNFINISHED_WRITE).tempfile_in(&self.path)?;
            file.write_all(contents.as_bytes())?;
            file.as_file().sync_data()?;
            fs::create_dir_all(path.parent().unwrap_or(&self.path))?;
            file.persist(&path).map(drop).map_err(|error| error.error)
        };
        write().map_err(|error: std::io::Error| Error::unwritable(&path, error))
    }

    pub fn write_parts(&self, campaigns: &[Campaign]) -> Result<()> {
        let mut parts = campaigns.iter().enumerate();
        parts.try_for_each(|(at, campaign)| {
            self.write(&Path::new(PARTS).join(format!("{at:04}.json")), &campaign.to_json())
        })
    }
}

/// Keeps a campaign in its folder. A failed write is told once, tried again later, and never stops the search.
pub struct Keeper {
    pub program: &'static str,
    folder: Option<Folder>,
    /// The findings on disk, so that one is written again only when it has changed.
    written: HashMap<String, String>,
    trouble: Option<Error>,
}

impl Keeper {
    /// A folder that could not be opened keeps nothing, and is an error in the end.
    pub fn new(program: &'static str, folder: Result<Option<Folder>>) -> Keeper {
        let mut keeper = Keeper { program, folder: None, written: HashMap::new(), trouble: None };
        match folder {
            Ok(folder) => keeper.folder = folder,
            Err(error) => keeper.note(Err(error)),
        }
        keeper
    }

    fn note(&mut self, result: Result<()>) {
        if let (Err(error), None) = (&result, &self.trouble) {
            console::warn(format_args!("{}; going on, and findings will still be printed", error.message));
        }
        self.trouble = result.err();
    }

    /// Takes the findings of a resumed campaign that are on disk as written, so that edits to them stay.
    pub fn adopt(&mut self, campaign: &Campaign) {
        let Some(folder) = &self.folder else { return };
        let report = Report::of(self.program, std::slice::from_ref(campaign), &campaign.suffix);
        let on_disk =
            report.findings.iter().filter(|found| folder.path.join(FINDINGS).join(&found.name).exists());
        self.written.extend(on_disk.map(|found| (found.name.clone(), found.stored().to_toml())));
    }

    /// Writes the findings that changed, and then the checkpoint. Gives the report on what there is.
    pub fn save(&mut self, campaign: &Campaign) -> Report {
        let mut report = Report::of(self.program, std::slice::from_ref(campaign), &campaign.suffix);
        if self.folder.is_some() {
            let findings = self.write_findings(&mut report);
            let checkpoint = self
                .folder
                .iter()
                .try_for_each(|folder| folder.write(Path::new(CHECKPOINT), &campaign.to_json()));
            self.note(findings.and(checkpoint));
        }
        report
    }

    /// Writes a report's findings, and notes in it where they are.
    pub fn write_findings(&mut self, report: &mut Report) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        for found in &mut report.findings {
            let (name, contents) = (Path::new(FINDINGS).join(&found.name), found.stored().to_toml());
            if self.written.get(&found.name) != Some(&contents) {
                folder.write(&name, &contents)?;
                self.written.insert(found.name.clone(), contents);
            }
            found.file = Some(folder.path.join(name));
        }
        // Shrinking can show a hit to be of another cause. Its first file then gives way to that cause's.
        for name in &report.superseded {
            let _ = fs::remove_file(folder.path.join(FINDINGS).join(name));
            self.written.remove(name);
        }
        Ok(())
    }

    /// Writes the reports. An error if anything is not on disk.
    pub fn finish(self, report: &Report) -> Result<()> {
        let mut files = self.folder.iter().flat_map(|folder| report::FILES.map(|file| (folder, file)));
        let reports =
            files.try_for_each(|(folder, (name, render))| folder.write(Path::new(name), &render(report)));
        self.trouble.map_or(reports, Err)
    }
}
