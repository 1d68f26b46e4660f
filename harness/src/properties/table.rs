//! The properties that one calculus claims.

/// A property, by the hash of its name. So a check can name one as a constant, whichever table it is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Property(u64);

impl Property {
    pub const fn named(name: &str) -> Property {
        Property(calculi::hash_of(name))
    }
}

/// What a property ranges over, which decides when it is checked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Something that no calculus claims and any case may break, such as that nothing panics.
    Accident,
    /// The steps of a run. A quick check sees as much of it as a thorough one.
    EveryStep,
    /// A term as a whole.
    WholeTerm,
    /// Types and values. Only a thorough check looks at it.
    Lemma,
}

/// A property as a calculus states it.
#[derive(Clone, Debug)]
pub struct Statement {
    pub property: Property,
    pub name: String,
    pub kind: Kind,
    pub description: String,
    /// Where the calculus's source has it, such as "Theorem 15". It may be empty.
    pub source: String,
}

impl Statement {
    pub fn new(name: &str, kind: Kind, description: &str, source: &str) -> Statement {
        let [name, description, source] = [name, description, source].map(str::to_owned);
        Statement { property: Property::named(&name), name, kind, description, source }
    }
}

/// The statements to check. Verdicts and counts go by their positions here.
pub struct PropertyTable {
    statements: Vec<Statement>,
    /// Their positions, by open addressing. Lemmas ask for one at every instance, where a `HashMap` shows.
    buckets: Vec<Option<(Property, usize)>>,
    has_lemmas: bool,
}

impl PropertyTable {
    /// The claims, and after them the accidents.
    pub fn new(mut statements: Vec<Statement>) -> PropertyTable {
        statements.extend(super::statements::of(&[
            (super::statements::PANIC, ""),
            (super::statements::GENERATOR, ""),
        ]));
        let has_lemmas = statements.iter().any(|statement| statement.kind == Kind::Lemma);
        let buckets = vec![None; (8 * statements.len()).next_power_of_two()];
        let mut table = PropertyTable { statements, buckets, has_lemmas };
        for position in 0..table.statements.len() {
            let property = table.statements[position].property;
            let bucket = table.bucket_for(property);
            table.buckets[bucket] = Some((property, position));
        }
        table
    }

    /// The bucket that holds the property, or else the free one where it belongs.
    #[inline]
    fn bucket_for(&self, property: Property) -> usize {
        let mut at = property.0 as usize;
        loop {
            at &= self.buckets.len() - 1;
            match self.buckets[at] {
                Some((other, _)) if other != property => at += 1,
                _ => return at,
            }
        }
    }

    #[inline]
    pub fn position(&self, property: Property) -> Option<usize> {
        self.buckets[self.bucket_for(property)].map(|(_, position)| position)
    }

    pub fn get(&self, property: Property) -> Option<&Statement> {
        self.position(property).map(|position| &self.statements[position])
    }

    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    pub fn has_lemmas(&self) -> bool {
        self.has_lemmas
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_holds_any_number_of_theorems() {
        let names: Vec<String> = (0..500).map(|number| format!("theorem_{number}")).collect();
        let table =
            PropertyTable::new(names.iter().map(|name| Statement::new(name, Kind::Lemma, "", "")).collect());
        for (position, name) in names.iter().enumerate() {
            assert_eq!(table.position(Property::named(name)), Some(position));
        }
        assert_eq!(table.position(Property::named("theorem_500")), None);
    }
}
