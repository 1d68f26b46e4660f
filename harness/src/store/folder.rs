//! A campaign's folder. Every file in it is whole at every moment.

use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::campaign::Campaign;
use crate::console;
use crate::error::{Error, Result};
use crate::report;

pub(super) const CHECKPOINT: &str = "campaign.json";
pub const FINDINGS: &str = "findings";
/// The campaigns that a merged report was made from.
const PARTS: &str = "parts";
/// The inputs that crashed a fuzz target and did not become a finding.
const CRASHES: &str = "crashes";
/// What older runs left, but for their findings.
const EARLIER: &str = "earlier";
const UNFINISHED_WRITE: &str = ".writing-";

/// A folder that this process alone may write. The lock goes with the process, however that ends.
pub struct Folder {
    pub path: PathBuf,
    _lock: File,
}

/// An input that crashed a fuzz target.
pub struct Crash {
    pub file: PathBuf,
    input: Vec<u8>,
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

    /// The crashes that a folder holds.
    pub fn crashes(path: &Path) -> Result<Vec<Crash>> {
        let folder = path.join(CRASHES);
        let read = |name: &String| {
            let file = folder.join(name);
            std::fs::read(&file)
                .map_err(|error| Error::unreadable(&file, error))
                .map(|input| Crash { file, input })
        };
        names_in(&folder).iter().map(read).collect()
    }

    /// Copies crashes into this folder, and notes where they now are.
    pub fn keep_crashes(&self, crashes: &mut [Crash]) -> Result<()> {
        for crash in crashes {
            let name = Path::new(CRASHES).join(crash.file.file_name().unwrap_or_default());
            let numbered = (2..).map(|number| PathBuf::from(format!("{}-{number}", name.display())));
            let free = [name.clone()].into_iter().chain(numbered).find(|name| !self.path.join(name).exists());
            let free = free.unwrap_or_default();
            self.write(&free, &crash.input)?;
            crash.file = self.path.join(free);
        }
        Ok(())
    }

    /// Moves an older run's checkpoint and reports out of the way. Gives a suffix that none of its findings has.
    pub fn make_room(&self) -> Result<String> {
        let older = [CHECKPOINT, PARTS, CRASHES]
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

    pub(super) fn write(&self, name: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
        let path = self.path.join(name);
        let write = || {
            let mut builder = tempfile::Builder::new();
            #[cfg(unix)]
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
            let mut file = builder.prefix(UNFINISHED_WRITE).tempfile_in(&self.path)?;
            file.write_all(contents.as_ref())?;
            file.as_file().sync_data()?;
            fs::create_dir_all(path.parent().unwrap_or(&self.path))?;
            file.persist(&path).map(drop).map_err(|error| error.error)
        };
        write().map_err(|error: std::io::Error| Error::unwritable(&path, error))
    }

    pub fn write_parts(&self, campaigns: &[Campaign]) -> Result<()> {
        let folder = self.path.join(PARTS);
        fs::create_dir_all(&folder).map_err(|error| Error::unwritable(&folder, error))?;
        let mut parts = campaigns.iter().enumerate();
        parts.try_for_each(|(at, campaign)| {
            self.write(&Path::new(PARTS).join(format!("{at:04}.json")), campaign.to_json(&folder))
        })
    }
}
