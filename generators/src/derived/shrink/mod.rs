//! The neighbours of a case that the shrinker is offered.

mod moves;
mod smaller;
