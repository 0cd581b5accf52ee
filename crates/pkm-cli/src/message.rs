//! Messages on standard error.

use std::fmt::Display;
use std::io::{self, Write};

/// If the write fails, there is nowhere left to say so.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "pkm: {message}");
}

pub fn warn(message: impl Display) {
    say(format_args!("warning: {message}"));
}
