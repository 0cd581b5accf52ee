//! Primer pairs from pattern files.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::oligo;
use crate::input::flags::Columns;
use crate::{patterns, table};

pub struct Pair {
    /// Fit for the output.
    pub name: Vec<u8>,
    /// IUPAC codes, from 5' to 3', as [`oligo::letters`] gives them.
    pub forward: Vec<u8>,
    pub reverse: Vec<u8>,
}

/// The pairs in the files of `-f`.
pub fn read(paths: &[PathBuf], _columns: &Columns) -> Result<Vec<Pair>> {
    let mut pairs = Vec::new();
    for path in paths {
        pairs.extend(patterns::read(path, |bytes| {
            let pair = |row: &table::Row| {
                ensure!(row.cells.len() == 3, "a pair is a name and two primers");
                let name = crate::name::clean(&row.cells[0]);
                let (forward, reverse) = (&row.cells[1], &row.cells[2]);
                Ok(Pair {
                    name,
                    forward: oligo::letters(forward)?,
                    reverse: oligo::letters(reverse)?,
                })
            };
            let rows = table::rows(&bytes)?;
            rows.iter().map(|row| pair(row).with_context(|| format!("line {}", row.line))).collect()
        })?);
    }
    Ok(pairs)
}
