//! Keeping a running campaign on disk.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::folder::{CHECKPOINT, FINDINGS, Folder};
use crate::campaign::Campaign;
use crate::console;
use crate::error::{Error, Result};
use crate::finding::{self, Finding, State};
use crate::input::decode;
use crate::report::{self, Report};

/// Keeps a campaign in its folder. A failed write is told once, tried again later, and never stops the search.
pub struct FolderWriter {
    program: &'static str,
    folder: Option<Folder>,
    /// The findings on disk, so that one is written again only when it has changed.
    written: HashMap<String, String>,
    /// The open findings that older runs left in the folder, with their files.
    older: Vec<(Finding, PathBuf)>,
    trouble: Option<Error>,
}

impl FolderWriter {
    /// A folder that could not be opened keeps nothing, and is an error in the end.
    pub fn new(program: &'static str, folder: Result<Option<Folder>>) -> FolderWriter {
        let mut writer =
            FolderWriter { program, folder: None, written: HashMap::new(), older: Vec::new(), trouble: None };
        match folder {
            Ok(folder) => writer.folder = folder,
            Err(error) => writer.note(Err(error)),
        }
        let files =
            writer.folder.iter().flat_map(|folder| finding::files_in(&folder.path.join(FINDINGS))).flatten();
        let read = |file: PathBuf| Some((Finding::parse("", &decode(&fs::read(&file).ok()?)).ok()?, file));
        writer.older = files.filter_map(read).filter(|(finding, _)| finding.status == State::Open).collect();
        writer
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
        let findings = folder.path.join(FINDINGS);
        let on_disk = report.findings.iter().filter(|found| findings.join(&found.name).exists());
        self.written.extend(on_disk.map(|found| (found.name.clone(), found.stored(&findings).to_toml())));
        self.older.retain(|(_, file)| !self.written.keys().any(|name| file.ends_with(name)));
    }

    /// Writes the findings that changed, and then the checkpoint. Gives the report on what there is.
    pub fn save(&mut self, campaign: &Campaign) -> Report {
        let mut report = Report::of(self.program, std::slice::from_ref(campaign), &campaign.suffix);
        if self.folder.is_some() {
            let findings = self.write_findings(&mut report);
            let checkpoint = self
                .folder
                .iter()
                .try_for_each(|folder| folder.write(Path::new(CHECKPOINT), campaign.to_json(&folder.path)));
            self.note(findings.and(checkpoint));
        }
        report
    }

    /// Writes a report's findings, and notes in it where they are.
    pub fn write_findings(&mut self, report: &mut Report) -> Result<()> {
        let Some(folder) = &self.folder else { return Ok(()) };
        let mut current = HashSet::new();
        for found in &mut report.findings {
            let (name, finding) =
                (Path::new(FINDINGS).join(&found.name), found.stored(&folder.path.join(FINDINGS)));
            if let Some((_, file)) = self.older.iter().find(|(older, _)| older.says_the_same_as(&finding)) {
                found.file = Some(file.clone());
                continue;
            }
            let contents = finding.to_toml();
            if self.written.get(&found.name) != Some(&contents) {
                folder.write(&name, &contents)?;
                self.written.insert(found.name.clone(), contents);
            }
            found.file = Some(folder.path.join(name));
            current.insert(&found.name);
        }
        // Shrinking can show a hit to be of another cause, or an older finding again. Its first file then goes.
        for (name, _) in self.written.extract_if(|name, _| !current.contains(name)) {
            let _ = fs::remove_file(folder.path.join(FINDINGS).join(name));
        }
        Ok(())
    }

    /// Writes the reports. An error if anything is not on disk.
    pub fn finish(self, report: &Report) -> Result<()> {
        let mut files = self.folder.iter().flat_map(|folder| report::FILES.map(|file| (folder, file)));
        let reports =
            files.try_for_each(|(folder, (name, render))| folder.write(Path::new(name), render(report)));
        self.trouble.map_or(reports, Err)
    }
}
