//! Memory, sorting and threads that fail with an error or heed a monitor, where the standard
//! library's would abort or run on.

pub mod memory;
pub mod os;
pub mod parallel;
pub mod sort;
