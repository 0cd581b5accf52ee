//! Which column names the rows: the one that tells the most of them apart.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::heading::{Heading, Side};

/// Each of `columns` is a number, a heading and the cells that are not empty.
pub fn choose<'a>(columns: impl Iterator<Item = (usize, Heading, Vec<&'a [u8]>)>) -> Option<usize> {
    let columns = columns.filter(|(_, heading, cells)| heading.says_name() || !cells.is_empty());
    let ranked = columns.enumerate().map(|(order, (column, heading, cells))| {
        let distinct = cells.iter().collect::<HashSet<_>>().len();
        let is_fit = heading.says_name()
            || !heading.says_remark() && !cells.iter().all(|cell| is_remark(cell, order == 0));
        // Under a heading that says so, names need only differ somewhere.
        let is_headed = heading.says_name() && (distinct > 1 || cells.len() <= 1);
        let is_trusted = is_headed && (heading.is_clear() || distinct == cells.len());
        (is_fit, is_trusted, distinct, is_headed, is_headed && heading.is_clear(), Reverse(column))
    });
    ranked.max().map(|(.., Reverse(column))| column)
}

/// Whether a cell is a quantity, a strand, a direction or a PAM. In the first column, those are
/// serial numbers and genes such as CAT.
fn is_remark(cell: &[u8], is_first: bool) -> bool {
    const UNITS: [&str; 9] = ["", "%", "nm", "nmol", "nmole", "um", "umol", "bp", "nt"];
    let digits = cell.iter().take_while(|byte| b"0123456789.,+- ".contains(byte)).count();
    let is_quantity = UNITS.iter().any(|unit| cell[digits..].eq_ignore_ascii_case(unit.as_bytes()));
    if is_first {
        is_quantity && !cell.iter().all(u8::is_ascii_digit)
    } else {
        is_quantity
            || Side::of_cell(cell).is_some()
            || cell.iter().all(|letter| b"ACGTN".contains(letter))
    }
}
