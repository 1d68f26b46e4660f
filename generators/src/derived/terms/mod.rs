//! Terms from the grammar alone: random ones, and changes to given ones.

mod edits;
mod lists;
mod literals;
mod parts;
mod random;
mod scopes;
