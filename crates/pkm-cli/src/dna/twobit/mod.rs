//! UCSC .2bit.

mod layout;
mod read;
mod write;

pub use read::{Reader, Record};
pub use write::Writer;
