//! What the parsers share: tokens and limits.

mod latex;
mod lexer;
mod marks;
mod tokens;

pub use judging::{Marked, SyntaxError, clipped, nearest};
pub(crate) use latex::with_latex;
pub use lexer::{Lexer, Token};
pub(crate) use marks::{Marker, bracketed};
pub(crate) use tokens::Tokens;

/// The deepest nesting that a parser takes. A chain of merges or annotations nests, too.
pub const MAX_DEPTH: u32 = 2_000;

/// The largest term that a parser takes, in term nodes and type nodes.
pub const MAX_SIZE: u32 = 100_000;

/// How many more parentheses a line opens than it closes; `None` if it holds no token.
pub fn open_parentheses(line: &str) -> Option<i64> {
    let (mut lexer, mut opened) = (Lexer::new(line), None);
    loop {
        let change = match lexer.token() {
            Ok((Token::End, _)) => return opened,
            Ok((Token::Symbol('('), _)) => 1,
            Ok((Token::Symbol(')'), _)) => -1,
            _ => 0,
        };
        *opened.get_or_insert(0) += change;
    }
}
