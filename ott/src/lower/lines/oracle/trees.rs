//! Our parses and Ott's in one notation: `(production child ...)`, and for a list `[ | item | 1..n item ]`. In an
//! item, the index of its range is `#` where it is a suffix.

use std::ops::Range;

use crate::lower::lines::Parses;
use crate::lower::lines::lists::word;
use crate::lower::state::Lowering;
use crate::parser::Tree;
use crate::syntax::Meaning;

/// The stretches of a list, each after a bar.
fn stretches(lowering: &Lowering, parses: &Parses, tree: &Tree, indices: &[&str]) -> Option<String> {
    let Tree::Node(id, children) = tree else { return None };
    let form = &lowering.syntax[*id];
    let width = lowering.list_sort(form.category).map_or(1, |list| list.shape.operands().count());
    let (bounds, index, item, rest) = match form.meaning {
        Meaning::Same => return stretches(lowering, parses, &children[0], indices),
        _ if form.elements.is_empty() => return Some(String::new()),
        Meaning::Dots(_) => {
            let ends = lowering.ends(children, width, &parses.text.text, &parses.lattice)?;
            (
                format!(" {}..{}", ends.first, ends.last),
                ends.last,
                &children[width + 1..=2 * width],
                children.get(2 * width + 1),
            )
        }
        Meaning::Comprehension(_) => {
            let words: Vec<&str> = word(parses, &children[width])?
                .strip_suffix("/>")?
                .rsplit("//")
                .next()?
                .split_whitespace()
                .collect();
            (format!(" {}", words.concat()), words[0].to_owned(), &children[..width], children.get(width + 1))
        }
        _ => (String::new(), String::new(), &children[..width], children.get(width)),
    };
    let inner = [indices, &[&index]].concat();
    let item: Vec<String> =
        item.iter().map(|part| our_tree(lowering, parses, part, &inner)).collect::<Option<_>>()?;
    let rest = rest.map_or(Some(String::new()), |rest| stretches(lowering, parses, rest, indices))?;
    Some(format!(" |{bounds} {}{rest}", item.join(" ")))
}

/// There is none for several premises on one line, which we take two at a time, or for what we refuse.
pub fn our_tree(lowering: &Lowering, parses: &Parses, tree: &Tree, indices: &[&str]) -> Option<String> {
    let Tree::Node(id, children) = tree else {
        let word = word(parses, tree)?;
        let is_suffix = |it: &Range<usize>| it.start > 0 && indices.contains(&&word[it.clone()]);
        let place = lowering.roots.index_places(word).into_iter().find(is_suffix);
        return Some(
            place.map_or(word.to_owned(), |it| format!("{}#{}", &word[..it.start], &word[it.end..])),
        );
    };
    let form = &lowering.syntax[*id];
    let has_dots = crate::lower::grammar::dots::in_line(&form.text);
    match form.meaning {
        Meaning::Refused(_) | Meaning::And if has_dots => None,
        _ if lowering.list_sort(form.category).is_none()
            && !matches!(form.meaning, Meaning::Dots(_) | Meaning::Comprehension(_)) =>
        {
            let children: Option<Vec<String>> =
                children.iter().map(|it| our_tree(lowering, parses, it, indices)).collect();
            Some(format!("({})", [vec![form.name.clone()], children?].concat().join(" ")))
        }
        _ => Some(format!("[{} ]", stretches(lowering, parses, tree, indices)?)),
    }
}

/// Reads the rest of one of Ott's trees, after its opening parenthesis.
fn read<'a>(words: &mut impl Iterator<Item = &'a str>) -> String {
    let (kind, mut parts) = (words.next().unwrap(), Vec::new());
    loop {
        match words.next().unwrap() {
            "(" => parts.push(read(words)),
            ")" => break,
            ":" => {}
            word => parts.push(word.to_owned()),
        }
    }
    match kind {
        // How a rule spells its dots means nothing.
        "Bounds" => return parts.concat().replace("....", "..").replace("...", ".."),
        "Ste_list" => return format!("[{} ]", parts.iter().flat_map(|part| [" ", part]).collect::<String>()),
        "St_node" => {}
        _ => return parts.pop().unwrap_or_default(),
    }
    let (category, name) = parts[0].trim_matches(':').split_once(':').unwrap();
    // We put the judgments, and the premises over lists, among the formulas directly.
    let is_premise_list = category == "formula" && name.ends_with("dots");
    if category == "judgement" || category == "formula" && name.ends_with("judgement") || is_premise_list {
        return parts.pop().unwrap();
    }
    parts[0] = name.to_owned();
    format!("({})", parts.join(" "))
}

pub fn otts_tree(tree: &str) -> String {
    let changes = [
        ("[0]", "#"),
        ("[1]", "#"),
        ("Stli_listform (", " | (Bounds "),
        ("Stli_single", " | "),
        (", |", " |"),
        ("[", " "),
        ("]", " "),
        ("(", " ( "),
        (")", " ) "),
    ];
    read(
        &mut changes
            .iter()
            .fold(tree[1..].to_owned(), |text, (old, new)| text.replace(old, new))
            .split_whitespace(),
    )
}
