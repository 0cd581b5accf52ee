//! A user's program in Rust.

use std::ops::ControlFlow;

use pkm_core::{Error, Format, Query, Seq, search};

fn main() -> Result<(), Error> {
    let text = Seq::new(Format::BYTES, b"ACGTTACCTTAGCT", 14)?;
    let pattern = Seq::new(Format::BYTES, b"ACGT", 4)?;
    let _ = search(&text, &Query::equal(pattern).k(2), |hit| {
        println!("{} {}", hit.position, hit.mismatches);
        ControlFlow::Continue(())
    })?;
    Ok(())
}
