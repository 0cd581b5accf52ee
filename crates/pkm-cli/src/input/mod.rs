//! Opening input, and undoing how it was saved. Content decides, never the file's name.

mod capture;
mod coding;
mod compression;
mod encoding;
mod file;
pub mod flags;
mod members;
mod resemblance;
mod runs;
mod stream;
mod wav;
mod zstd;

pub use capture::{Capture, Request};
pub use file::{Content, Input};
pub use runs::{all, leading};
pub use stream::{BLOCK, Reader};
