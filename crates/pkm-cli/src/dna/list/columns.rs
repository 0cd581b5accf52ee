//! Which columns of a table hold the patterns. The header says so or else the letters do, and always
//! for all rows at once.

use anyhow::{Result, bail, ensure};

use super::looks::Looks;
use crate::dna::{alphabet, oligo};
use crate::table::{Heading, Row, Table};

/// The rows that are looked at, spread over the table.
const SAMPLE: usize = 1000;
/// In bases. A barcode is no longer, and a primer is.
const LONGEST_BARCODE: usize = 12;
/// More are not compared with each other.
const MOST_DNA_COLUMNS: usize = 16;
const ADVICE: &str = "choose with --pattern-column (twice for a pair) and --name-column";

pub struct Choice {
    /// One column, or the two of a pair.
    pub patterns: Vec<usize>,
    pub name: Option<usize>,
}

/// What the caller can use.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Patterns,
    Pairs,
}

fn sample<'r, 'a>(rows: &'r [Row<'a>]) -> impl Iterator<Item = &'r Row<'a>> + Clone {
    rows.iter().step_by(rows.len() / SAMPLE + 1).filter(|row| !row.is_comment)
}

/// The column with the most bases in it. A cell with a typing error counts too, so that it is
/// refused, and no name that happens to be all IUPAC codes is taken in its place.
pub fn richest(rows: &[Row]) -> usize {
    let mut scores: Vec<(usize, usize)> = Vec::new();
    // A row of one cell has no name, and so says nothing of the others' layout.
    for row in sample(rows).filter(|row| row.cells.len() > 1) {
        scores.resize(scores.len().max(row.cells.len()), (0, 0));
        for (cell, (bases, len)) in row.cells.iter().zip(&mut scores) {
            let looks = Looks::of(cell);
            if looks.is_dna() && !is_heading(cell) {
                (*bases, *len) = (*bases + looks.bases, *len + looks.len);
            }
        }
    }
    (0..scores.len()).max_by_key(|&column| scores[column]).unwrap_or(0)
}

/// Whether a cell is a heading, even if it is all IUPAC codes, as `DNA` and `Strand` are.
pub fn is_heading(cell: &[u8]) -> bool {
    let looks = Looks::of(cell);
    let is_bases = looks.bases == looks.len && cell.iter().all(u8::is_ascii_uppercase);
    !is_bases && !looks.is_surely_dna() && Heading::new(cell).is_likely()
}

/// The columns of the patterns. `named` is known to hold names.
pub fn patterns(table: &Table, named: Option<usize>, wanted: Wanted) -> Result<Vec<usize>> {
    let headed = table.headed_pattern();
    let main = headed.unwrap_or_else(|| richest(&table.rows));
    let is_dna = |&at: &usize| at == main || Some(at) != named && is_rival(table, at, main);
    let all: Vec<_> = (0..table.width()).filter(is_dna).collect();
    ensure!(all.len() <= MOST_DNA_COLUMNS, "{} columns hold DNA: {ADVICE}", all.len());

    let pairs = all.iter().flat_map(|&first| all.iter().map(move |&second| [first, second]));
    let mut mates = pairs.filter(|&[a, b]| table.heading(a).is_before(&table.heading(b)));
    let mates = mates.next().filter(|_| mates.next().is_none());
    // An adapter that all rows share, or the context of a guide, takes nothing from a clear heading.
    let is_aside = |&at: &usize| {
        !table.heading(at).says_pattern() || is_constant(table, at) || overlap(table, at, main)
    };
    let is_clear = headed.is_some() && table.heading(main).side().is_none();
    match (&all[..], mates) {
        ([_], _) => Ok(all),
        (_, Some(pair)) if all.len() == 2 || wanted == Wanted::Pairs => Ok(pair.into()),
        ([_, _], _) if wanted == Wanted::Pairs => Ok(all),
        _ if is_clear && all.iter().filter(|&&at| at != main).all(is_aside) => Ok(vec![main]),
        (&[a, b], _) if table.headings.is_empty() && look_like_a_pair(table, a, b) => Ok(all),
        _ => {
            let numbers: Vec<_> = all.iter().map(|column| (column + 1).to_string()).collect();
            bail!("columns {} all hold DNA: {ADVICE}", numbers.join(", "))
        }
    }
}

/// Whether most cells of `column` could be patterns as well as those of `main`. A PAM beside a guide
/// could not.
fn is_rival(table: &Table, column: usize, main: usize) -> bool {
    /// Shorter words of bases are names.
    const SHORTEST: usize = 4;
    let (heading, main_heading) = (table.heading(column), table.heading(main));
    let is_mate = heading.is_before(&main_heading) || main_heading.is_before(&heading);
    let rivals = |row: &&Row| {
        let (own, other) = (Looks::of(row.cell(column)), Looks::of(row.cell(main)));
        let is_alike = own.bases == own.len && own.len >= SHORTEST && 3 * own.len >= 2 * other.len;
        let is_long = own.is_surely_dna() && (own.is_valid || own.is_garbled);
        if is_mate {
            own.is_dna()
        } else {
            (is_alike || is_long) && row.cell(column) != row.cell(main)
        }
    };
    let rows = sample(&table.rows).filter(|row| !is_blank(row.cell(column)));
    !heading.says_name() && 2 * rows.clone().filter(rivals).count() > rows.count()
}

/// Without a header: two primers or two indexes, and not a barcode beside a primer, or a guide beside
/// its site.
fn look_like_a_pair(table: &Table, a: usize, b: usize) -> bool {
    let is_barcode =
        |at: usize| sample(&table.rows).all(|row| Looks::of(row.cell(at)).len <= LONGEST_BARCODE);
    // In `GATA,GATTAC` the first may be the name.
    let has_names = table.width() > 2;
    is_barcode(a) == is_barcode(b)
        && (has_names || !is_barcode(a))
        && !(is_constant(table, a) || is_constant(table, b) || overlap(table, a, b))
}

fn is_constant(table: &Table, column: usize) -> bool {
    table.rows.len() > 1
        && table.rows.iter().all(|row| row.cell(column) == table.rows[0].cell(column))
}

fn overlap(table: &Table, a: usize, b: usize) -> bool {
    sample(&table.rows)
        .all(|row| holds(row.cell(a), row.cell(b)) || holds(row.cell(b), row.cell(a)))
}

/// What spreadsheets and R put in a cell that has no value, and two words of order sheets that are
/// IUPAC codes too.
pub fn is_blank(cell: &[u8]) -> bool {
    matches!(
        cell,
        b"" | b"-"
            | b"NA"
            | b"N/A"
            | b"n/a"
            | b"#N/A"
            | b"NaN"
            | b"nan"
            | b"STD"
            | b"TBD"
            | b"None"
            | b"none"
    )
}

/// Whether `outer` holds `inner` on either strand, as a guide's context or its cloning oligo does.
fn holds(outer: &[u8], inner: &[u8]) -> bool {
    let [Ok(outer), Ok(inner)] =
        [outer, inner].map(|cell| oligo::letters(cell).map(|it| it.to_ascii_uppercase()))
    else {
        return false;
    };
    let mut reversed = inner.clone();
    alphabet::show(&mut reversed, true);
    !inner.is_empty()
        && [inner, reversed].iter().any(|it| memchr::memmem::find(&outer, it).is_some())
}
