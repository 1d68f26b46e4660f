//! Other programs: a user's interpreter under `diff`, and Node under `--node`.

mod node;
mod process;
mod protocol;
pub mod tree;

pub use node::{Node, NodeAnswer};
pub use process::{MAX_LINE, NoReply};
pub use protocol::{Peer, Reply, Request, Trees, Trouble};
