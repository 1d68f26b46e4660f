//! The neighbours of a case that the shrinker is offered.

mod items;
mod moves;
mod smaller;
