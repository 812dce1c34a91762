//! Memory, sorting and threads that fail with an error or heed a monitor, where the standard
//! library's would abort or run on.

pub mod blank;
pub mod caller;
pub mod floats;
#[cfg(target_os = "linux")]
mod linux;
pub mod memory;
mod output;
pub mod parallel;
mod poll;
pub mod resources;
pub mod sort;
pub mod threads;

pub use output::Output;
