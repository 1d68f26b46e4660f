//! The folder of a campaign: its findings, its checkpoint and its reports.

mod folder;
mod writer;

pub use folder::{FINDINGS, Folder};
pub use writer::FolderWriter;
