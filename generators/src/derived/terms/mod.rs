//! Terms from the grammar alone: random ones, and changes to given ones.

mod edits;
mod literals;
mod parts;
mod random;
