//! Other programs: a user's interpreter under `diff`, and Node under `--node`.

mod error_text;
mod forms;
mod hints;
mod node;
mod origin;
mod process;
mod production_tree;
mod program;
mod protocol;
mod session;
mod template;
pub mod tree;

pub use error_text::ErrorText;
pub use forms::Forms;
pub use node::{Node, NodeAnswer};
pub use origin::Origin;
pub use process::{MAX_LINE, NoReply};
pub use production_tree::ProductionTrees;
pub use program::Peer;
pub use protocol::{Reply, Request, Trees, Trouble};
pub use template::PLACEHOLDER;
