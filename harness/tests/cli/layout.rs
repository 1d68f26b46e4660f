//! Imports run one way, in the order that the manual gives.

use std::path::Path;

use crate::checkout;

/// The modules in the first column of the table under a heading.
fn listed(heading: &str) -> Vec<String> {
    let page = std::fs::read_to_string(checkout().join("docs/architecture.md")).unwrap();
    let section = page.split(&format!("\n## {heading}\n")).nth(1).unwrap().split("\n## ").next().unwrap();
    let cells = section.lines().filter_map(|line| line.strip_prefix("| `")?.split(" |").next());
    let names = cells.flat_map(|cell| cell.split(", "));
    names.map(|name| name.trim_matches(['`', '/']).trim_end_matches(".rs").to_owned()).collect()
}

/// The first word of each path that follows `prefix`.
fn imports<'a>(text: &'a str, prefix: &str) -> Vec<&'a str> {
    let paths = text.split(prefix).skip(1).flat_map(|rest| {
        rest.strip_prefix('{').map_or(vec![rest], |list| list.split('}').next().unwrap().split(',').collect())
    });
    paths
        .map(|path| path.trim().split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap())
        .collect()
}

/// Gives how many imports it saw. `root` is the path of the folder's own module.
fn check(heading: &str, folder: &str, root: &str) -> usize {
    let (order, source, mut count) = (listed(heading), checkout().join(folder), 0);
    for file in walkdir::WalkDir::new(&source).into_iter().map(|entry| entry.unwrap().into_path()) {
        let Ok(text) = std::fs::read_to_string(&file) else { continue };
        let inner = file.strip_prefix(&source).unwrap();
        let module = Path::new(inner.iter().next().unwrap()).file_stem().unwrap().to_str().unwrap();
        if ["lib", "main", "mod"].contains(&module) {
            continue;
        }
        let at =
            order.iter().position(|name| name == module).unwrap_or_else(|| panic!("{module} is not listed"));
        let depth = inner.iter().count() - usize::from(inner.ends_with("mod.rs"));
        for imported in
            [imports(&text, root), imports(&text, &format!(" {}", "super::".repeat(depth)))].concat()
        {
            assert!(order[..at].iter().all(|name| name != imported), "{} imports {imported}", file.display());
            count += 1;
        }
    }
    count
}

#[test]
fn a_module_imports_only_those_listed_after_it() {
    assert!(check("The harness", "harness/src", "crate::") > 100);
    assert!(check("The reader", "ott/src/lower", "crate::lower::") > 20);
    assert!(check("Generation from rules", "generators/src/derived", "crate::derived::") > 20);
}

#[test]
fn the_engine_knows_nothing_of_merges() {
    let manifest = std::fs::read_to_string(checkout().join("engine/Cargo.toml")).unwrap();
    assert!(manifest.contains("\njudging.workspace") && !manifest.contains("\ncalculi."));
}
