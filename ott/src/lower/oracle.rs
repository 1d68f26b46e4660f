//! Compares our parses with those of real Ott.
