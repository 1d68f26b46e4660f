//! Metavariables, nonterminals and their productions.

use super::ast::{Category, CategoryKind, Production, Text};
use super::scanner::Scanned;
use super::sections::FileReader;
use crate::limits;

impl FileReader<'_, '_> {
    fn roots(&mut self) -> Scanned<Vec<Text>> {
        let mut roots = Vec::new();
        while roots.is_empty() || self.scanner.eat(",") {
            let root = self.scanner.word("a name")?;
            self.declarations.root_homs.push((root.text.clone(), self.scanner.homs()?));
            roots.push(root);
        }
        Ok(roots)
    }

    pub fn metavar(&mut self, kind: CategoryKind) -> Scanned<()> {
        let roots = self.roots()?;
        self.scanner.expect("::=")?;
        let homs = self.scanner.homs()?;
        self.declarations.categories.push(Category {
            kind,
            roots,
            prefix: String::new(),
            homs,
            productions: Vec::new(),
        });
        Ok(())
    }

    pub fn nonterminal(&mut self) -> Scanned<()> {
        let roots = self.roots()?;
        self.scanner.expect("::")?;
        let prefix = self.scanner.word("a prefix for the productions' names, such as `''`")?.text;
        self.scanner.expect("::=")?;
        let (homs, mut productions) = (self.scanner.homs()?, Vec::new());
        while self.errors.len() < limits::ERRORS && self.scanner.eat("|") {
            let start = self.scanner.at;
            match self.production(&prefix) {
                Ok(production) => productions.push(production),
                Err(error) => {
                    self.errors.push(error.help("a production is written `| e1 e2 :: :: name`"));
                    self.recover(start, true);
                }
            }
        }
        productions.retain(|production| production.homs.iter().all(|hom| hom.name != "quotient-remove"));
        let kind = CategoryKind::Nonterminal;
        self.declarations.categories.push(Category { kind, roots, prefix, homs, productions });
        Ok(())
    }

    /// `elements :: flags :: name`.
    pub fn head(&mut self, prefix: &str) -> Scanned<(Production, Vec<Text>)> {
        let ((elements, span), mut flags) = (self.scanner.elements()?, Vec::new());
        while !self.scanner.eat("::") {
            flags.push(self.scanner.word("`::`")?);
        }
        let name = format!("{prefix}{}", self.scanner.word("a name")?.text);
        Ok((Production { name, elements, span, ..Production::default() }, flags))
    }

    fn production(&mut self, prefix: &str) -> Scanned<Production> {
        let (mut production, flags) = self.head(prefix)?;
        production.meta = flags.iter().any(|flag| flag.text == "M" || flag.text == "S");
        self.annotations(production)
    }

    /// Adds the homs and `bind` specs that follow.
    fn annotations(&mut self, mut production: Production) -> Scanned<Production> {
        loop {
            production.homs.extend(self.scanner.homs()?);
            if !self.scanner.eat("(+") {
                return Ok(production);
            }
            production.bind_specs.extend(self.scanner.bind_specs()?);
        }
    }

    pub fn homs(&mut self) -> Scanned<()> {
        let prefix = self.scanner.word("a prefix")?.text;
        while self.scanner.eat("::") {
            let name = format!("{prefix}{}", self.scanner.word("a production's name")?.text);
            let additions = self.annotations(Production { name, ..Production::default() })?;
            self.declarations.homs.push(additions);
        }
        Ok(())
    }
}
