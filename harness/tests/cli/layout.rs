//! Imports run one way, in the order that the manual gives.

use crate::checkout;

#[test]
fn a_module_imports_only_those_listed_after_it() {
    let page = std::fs::read_to_string(checkout().join("docs/architecture.md")).unwrap();
    let section = page.split("## The harness").nth(1).unwrap().split("\n## ").next().unwrap();
    let names = section.lines().filter_map(|line| line.strip_prefix("| `")?.split(" |").next());
    let order: Vec<&str> = names
        .flat_map(|cell| cell.split(", "))
        .map(|name| name.trim_matches(['`', '/']).trim_end_matches(".rs"))
        .collect();
    let (source, mut imports) = (checkout().join("harness/src"), 0);
    for file in walkdir::WalkDir::new(&source).into_iter().map(|entry| entry.unwrap().into_path()) {
        let Ok(text) = std::fs::read_to_string(&file) else { continue };
        let module = file
            .strip_prefix(&source)
            .unwrap()
            .iter()
            .next()
            .unwrap()
            .to_str()
            .unwrap()
            .trim_end_matches(".rs");
        if module == "lib" || module == "main" {
            continue;
        }
        let at =
            order.iter().position(|name| *name == module).unwrap_or_else(|| panic!("{module} is not listed"));
        for rest in text.split("crate::").skip(1) {
            let paths = rest
                .strip_prefix('{')
                .map_or(vec![rest], |list| list.split('}').next().unwrap().split(", ").collect());
            for imported in paths
                .iter()
                .map(|path| path.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap())
            {
                assert!(!order[..at].contains(&imported), "{} imports {imported}", file.display());
                imports += 1;
            }
        }
    }
    assert!(imports > 100);
}
