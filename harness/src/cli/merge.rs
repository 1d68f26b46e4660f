//! `report`: campaigns and shards, merged.

use std::path::PathBuf;

use clap::Args;

use super::out::open_folder;
use crate::catalog::Catalog;
use crate::error::{Error, Result, Status};
use crate::report::text::Verbosity;
use crate::report::{self, Report};
use crate::store::{Folder, FolderWriter};

#[derive(Args)]
pub struct Merge {
    /// The folders of campaigns, shards or earlier merges. Each file in their `crashes/` is a failure too
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// The folder for the merged findings and reports [default: only print]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Show each property of each calculus, also where there are several
    #[arg(long, short)]
    verbose: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub fn report(catalog: &Catalog, Merge { folders, out, verbose, json }: Merge) -> Result<Status> {
    let (mut named, mut crashes, mut errors) = (Vec::new(), Vec::new(), Vec::new());
    for folder in &folders {
        match Folder::campaigns(folder).and_then(|campaigns| Ok((campaigns, Folder::crashes(folder)?))) {
            Ok((campaigns, more)) if campaigns.is_empty() && more.is_empty() => errors.push(
                Error::input(format!("{} holds no campaign", folder.display()))
                    .help("give the --out of a run"),
            ),
            Ok((campaigns, more)) => {
                named.extend(campaigns.into_iter().map(|campaign| (folder.display().to_string(), campaign)));
                crashes.extend(more);
            }
            Err(error) => errors.push(error),
        }
    }
    // One lost shard must not cost the report on the others.
    errors.iter().for_each(crate::console::complain);
    if named.is_empty() && crashes.is_empty() {
        return Ok(Status::BadInput);
    }
    report::name_files_alike(&mut named)?;
    let (campaigns, gaps) = report::select(named);
    let same =
        |a: &PathBuf, b: &PathBuf| a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b));
    let in_place =
        matches!((&folders[..], &campaigns[..], &out), ([only], [_], Some(out)) if same(only, out));
    let mut suffix = if in_place { campaigns[0].suffix.clone() } else { String::new() };
    let folder =
        out.as_deref().map(|out| open_folder(Some(out))).transpose()?.transpose().and_then(|folder| {
            if let Some(folder) = folder.as_ref().filter(|_| !in_place) {
                suffix = folder.make_room()?;
                folder.write_parts(&campaigns)?;
                folder.keep_crashes(&mut crashes)?;
            }
            Ok(folder)
        });
    let mut writer = FolderWriter::new(catalog.program, folder);
    campaigns.iter().filter(|_| in_place).for_each(|campaign| writer.adopt(campaign));
    let mut report = Report::of(catalog.program, &campaigns, &suffix);
    report.gaps.extend(gaps.into_iter().chain(errors.iter().map(|error| error.message.clone())));
    report.crashes = crashes.iter().map(|crash| crash.file.display().to_string()).collect();
    let written = writer.write_findings(&mut report);
    let status = super::deliver(&report, writer, json, Verbosity::of_campaign(verbose))?;
    written.map(|()| if errors.is_empty() { status } else { Status::BadInput })
}

#[cfg(test)]
mod tests {
    use crate::campaign::{Budget, Campaign, Counts, Search, Settings, Shard};
    use crate::catalog::Catalog;
    use crate::report::{FILES, Report, json, text};
    use crate::switches::Target;

    /// One of two shards of `stlc`, as its checkpoint gives it back, in which `Step_beta` escaped so often.
    fn shard(index: u64, escapes: u32) -> Campaign {
        let setup = Catalog::built_in().setup(Target::plain("stlc")).ok().unwrap();
        let (mut search, tester) = (Search::new(&setup, Some(0)), setup.tester());
        let beta = setup.book.rules().iter().find(|rule| rule.name == "Step_beta").unwrap().number;
        for _ in 0..escapes {
            let counts = Counts::new(&search.tally, &setup, tester.judge());
            tester.judge().count_escape(beta);
            search.tally.absorb(&counts.finish(&setup, tester.judge()));
        }
        let shard = Shard { index, count: 2 };
        let settings = Settings { seed: 0, budget: Budget::Cases(0), size: 9, shard, fail_fast: false };
        serde_json::from_str(&Campaign::new(settings, vec![search]).to_json("".as_ref())).unwrap()
    }

    #[test]
    fn escapes_add_up_and_every_report_names_their_rule() {
        let report = Report::of("mergefuzz", &[shard(0, 2), shard(1, 3)], "");
        let files = FILES.map(|(_, render)| render(&report));
        for shown in files.iter().chain([&text::render(&report, text::Verbosity::None)]) {
            let said = "rule Step_beta of stlc was refused 5 times because a name that it binds would escape";
            assert!(shown.replace('\\', "").contains(said), "{shown}");
        }
        let document: serde_json::Value = serde_json::from_str(&json(&report)).unwrap();
        assert_eq!(document["calculi"][0]["escapes"], serde_json::json!({"Step_beta": 5}));
        assert!(!json(&Report::of("mergefuzz", &[shard(0, 0)], "")).contains("would escape"));
    }
}
