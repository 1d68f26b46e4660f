//! The properties that one calculus claims.

use rustc_hash::FxHashMap;

const BUCKETS: usize = 512;
const FREE: Property = Property(0);

/// A property, by the hash of its name. So a check can name one as a constant, whichever table it is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
    /// Their positions. Lemmas ask for one at every instance, so most are found by one comparison.
    buckets: Box<[(Property, u32); BUCKETS]>,
    /// The positions of those whose bucket was taken.
    overflow: FxHashMap<Property, u32>,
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
        let (mut buckets, mut overflow) = (Box::new([(FREE, 0); BUCKETS]), FxHashMap::default());
        for (position, &Statement { property, .. }) in (0..).zip(&statements) {
            match &mut buckets[property.0 as usize % BUCKETS] {
                bucket @ (FREE, _) => *bucket = (property, position),
                _ => drop(overflow.insert(property, position)),
            }
        }
        PropertyTable { statements, buckets, overflow, has_lemmas }
    }

    #[inline(always)]
    pub fn position(&self, property: Property) -> Option<usize> {
        match self.buckets[property.0 as usize % BUCKETS] {
            (found, position) if found == property => Some(position as usize),
            (FREE, _) => None,
            _ => self.position_in_overflow(property),
        }
    }

    #[cold]
    fn position_in_overflow(&self, property: Property) -> Option<usize> {
        self.overflow.get(&property).map(|&position| position as usize)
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
