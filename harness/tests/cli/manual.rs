//! The commands in the README, the manual and `--help` are real.

use crate::{Desk, checkout, run};

fn pages() -> Vec<String> {
    let manual = std::fs::read_dir(checkout().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = manual
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([checkout().join("README.md")]);
    pages.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// The commands of a page, each with its output. On the way, a block that says to add it to a file is added.
fn transcripts<'a>(page: &'a str, desk: &'a Desk) -> impl Iterator<Item = &'a str> {
    page.split("```").skip(1).step_by(2).flat_map(move |block| {
        if let Some((file, text)) =
            block.strip_prefix("ott\n% Add to ").and_then(|rest| rest.split_once('\n'))
        {
            desk.write(file, std::fs::read_to_string(desk.path(file)).unwrap_or_default() + text);
        }
        block.strip_prefix("console\n$ ").into_iter().flat_map(|commands| commands.split("\n$ "))
    })
}

/// Runs each transcript of a page, and looks for its lines, in order, in what comes out. `...` stands for anything.
fn check_transcripts(wanted: impl Fn(&str) -> bool) -> usize {
    let mut checked = 0;
    for page in pages() {
        let desk = Desk::new();
        desk.shell("ln -s \"$CHECKOUT/findings\" \"$CHECKOUT/examples\" .").exits(0);
        for transcript in transcripts(&page, &desk) {
            let (command, expected) = transcript.split_once('\n').unwrap_or((transcript, ""));
            if wanted(command) {
                let output = desk.shell(&format!("{{ {command}; }} 2>&1")).out;
                expected.lines().flat_map(|line| line.split("...")).fold(output.as_str(), |rest, piece| {
                    rest.split_once(piece.trim())
                        .unwrap_or_else(|| panic!("no `{piece}` from `{command}`:\n{output}"))
                        .1
                });
                assert!(expected.contains("error") || !output.contains("error:"), "`{command}`:\n{output}");
                checked += 1;
            }
        }
    }
    checked
}

fn needs_more_than_rust(command: &str) -> bool {
    ["python3", "| node", "records "].iter().any(|program| command.contains(program))
}

#[test]
fn transcripts_print_what_the_manual_shows() {
    assert!(check_transcripts(|command| !needs_more_than_rust(command)) > 12);
}

#[test]
#[ignore = "needs Python, Node, and the example `records` on the path"]
fn so_do_those_with_other_programs() {
    assert!(check_transcripts(needs_more_than_rust) > 3);
}

#[test]
fn commands_too_long_to_run_have_real_flags() {
    let help = run("--help").out;
    let commands =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let helps: Vec<String> = commands
        .filter_map(|line| line.split_whitespace().next())
        .map(|name| run(&format!("help {name}")).out)
        .collect();
    let pages = pages();
    let texts = pages.iter().flat_map(|page| blocks(page, "sh")).chain(helps.iter().map(String::as_str));
    let lines: Vec<&str> =
        texts.flat_map(str::lines).filter_map(|line| line.trim().strip_prefix("mergefuzz ")).collect();
    assert!(lines.len() > 20);
    for line in lines {
        // `--help` is reached only after all that stands before it was understood.
        let arguments = [" |", " >", "  "].iter().fold(line, |line, end| line.split(end).next().unwrap());
        run(&format!("{arguments} --help")).exits(0);
    }
}

#[test]
fn links_lead_somewhere() {
    for page in pages() {
        let targets = page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.starts_with("http") && !target.is_empty()) {
            assert!(
                checkout().join("docs").join(target).exists() || checkout().join(target).exists(),
                "{target}"
            );
        }
    }
}
