//! The limits that keep any input from hanging the reader or overflowing its stack.

/// The bytes of all files together.
pub const FILE_BYTES: usize = 4 << 20;
/// The files of one calculus.
pub const FILES: usize = 256;
/// The metavariables and nonterminals.
pub const SORTS: usize = 1_000;
/// The productions, judgments and functions together.
pub const PRODUCTIONS: usize = 5_000;
/// The elements of one production.
pub const ELEMENTS: usize = 64;
/// The bytes of one premise, conclusion or equation.
pub const LINE_BYTES: usize = 4_000;
/// The premises of one rule.
pub const PREMISES: usize = 200;
/// The nesting of a line or a hom.
pub const LINE_DEPTH: usize = 200;
/// The nodes of a line once its sugar is expanded.
pub const LINE_NODES: usize = 10_000;
/// The parses of one text that are compared for their meaning.
pub const PARSES: u32 = 256;
/// The parser's steps for one line.
pub const LINE_WORK: usize = 2_000_000;
/// The parser's steps for all lines together.
pub const LOAD_WORK: usize = 100_000_000;
/// The bytes of a concrete term.
pub const TERM_BYTES: usize = 4 << 20;
/// The nesting of a concrete term, where a pair of parentheses is a level too.
pub const TERM_DEPTH: usize = 4_100;
/// The parser's steps for a concrete term, beyond [`TOKEN_WORK`] for each token.
pub const TERM_WORK: usize = 20_000_000;
/// The parser's steps for each token of a concrete term.
pub const TOKEN_WORK: usize = 100;
/// The errors, and the warnings, that one load reports.
pub const ERRORS: usize = 100;
/// The lines of `subrules` sections.
pub const SUBRULES: usize = 200;
/// The sorts that share one name.
pub const SHARING: usize = 16;
/// The names of index variables.
pub const INDICES: usize = 100;
/// The premises, conclusions and equations together.
pub const LINES: usize = 50_000;
