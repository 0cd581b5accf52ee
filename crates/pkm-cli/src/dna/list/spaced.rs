//! Lines with no separator. A space there may part two cells, or two groups of one pattern's letters.

use anyhow::{Context, Result, ensure};

use super::columns::is_heading;
use super::looks::Looks;
use crate::input::flags::Columns;
use crate::table::{Heading, Row};

/// Letters are written in groups of at most this many,
const LONGEST_GROUP: usize = 10;
/// and an index has at least this many.
const SHORTEST_INDEX: usize = 6;

pub fn words(line: &[u8]) -> Vec<&[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect()
}

/// Gives cells to the rows that have no separator.
pub fn split(rows: &mut [Row], flags: &Columns) -> Result<()> {
    if rows.iter().all(|row| row.is_comment || row.cells[1..].iter().all(|cell| cell.is_empty())) {
        rows.iter_mut().for_each(|row| row.cells.truncate(1));
    }
    // The words in the latest row that could be a header.
    let (mut headings, mut is_first) = (0, true);
    for row in rows.iter_mut().filter(|row| row.cells.len() == 1) {
        let line = row.cells[0];
        let is_word = !line.contains(&b' ');
        let is_only_heading =
            is_first && !row.is_comment && is_word && Heading::new(line).is_surely_pattern();
        if is_only_heading || flags.has_heading(line) {
            break;
        }
        is_first &= row.is_comment;
        if is_word {
            continue;
        }
        let words = words(line);
        if row.is_comment || words.iter().all(|word| is_heading(word) || !Looks::of(word).is_dna())
        {
            headings = if words.iter().any(|word| is_heading(word)) { words.len() } else { 0 };
            row.cells = words;
        } else {
            let has_columns = !flags.pattern_column.is_empty() || words.len() == headings;
            row.cells = cells(line, has_columns).with_context(|| format!("line {}", row.line))?;
        }
    }
    Ok(())
}

/// The cells of `line`. Where there is doubt, `has_columns` says that its words are cells.
fn cells(line: &[u8], has_columns: bool) -> Result<Vec<&[u8]>> {
    let line = without_comment(line);
    let words = words(line);
    if words.len() < 2 || line.starts_with(b"5'") && Looks::of(line).is_valid {
        return Ok(vec![line]);
    }
    let looks: Vec<_> = words.iter().map(|word| Looks::of(word)).collect();
    let is_long = |it: &Looks| it.is_dna() && it.len > LONGEST_GROUP;
    let is_index = |it: &Looks| it.is_mostly_bases() && it.len >= SHORTEST_INDEX;
    let doubt = |is_doubtful: bool, reading: &str| {
        ensure!(
            !is_doubtful || has_columns,
            "{reading}, or one pattern with a space? Put a comma there or nothing, or give \
             --pattern-column and --name-column"
        );
        Ok(())
    };
    if let [first, second] = looks[..] {
        let is_bases = |it: Looks| it.len > 2 && it.bases == it.len;
        let are_groups = first.len == second.len && first.is_dna() && second.is_dna();
        let is_pair = is_long(&first) && is_long(&second);
        doubt(
            !is_pair && (are_groups || is_bases(first) && is_bases(second)),
            "a name and a pattern",
        )?;
        return Ok(words);
    }

    let has_name = !looks[0].is_valid && !looks[0].is_dna()
        || looks[0].len <= LONGEST_GROUP && looks[1..].iter().all(is_long);
    let rest = &looks[usize::from(has_name)..];
    // A tail, a spacer and a primer make one pattern, but a gene's name or an R for reverse is a cell.
    let is_letters = |(word, it): (&&[u8], &Looks)| {
        it.is_mostly_bases() || it.is_dna() && word.iter().all(|letter| b"ACGTN".contains(letter))
    };
    let are_cells = if rest.iter().any(is_long) {
        let are_letters = words.iter().zip(&looks).skip(usize::from(has_name)).all(is_letters);
        has_columns || rest.iter().all(is_long) || !are_letters
    } else {
        // With a typing error, groups are still joined, to be refused.
        let indexes = rest.iter().filter(|it| is_index(it)).count();
        let has_remark = rest.iter().any(|it| !it.is_valid && 2 * it.bases < it.len);
        let is_pair = indexes == 2 && (rest.len() == 2 || has_remark);
        doubt(is_pair, "a pair")?;
        is_pair || indexes == 1 && has_remark || !rest.iter().any(|it| it.is_dna() && it.len > 1)
    };
    // `name 5' GAC 3'` and `name FAM GAC BHQ1` are valid as a whole, and so are long words in a row.
    let (name, pattern) = line.split_at(if has_name { words[0].len() } else { 0 });
    let whole = Looks::of(pattern);
    let is_dressed = whole.is_valid && rest.iter().any(|it| !it.is_valid);
    Ok(match (are_cells && !is_dressed, has_name) {
        (true, _) => words,
        (false, true) => vec![name, pattern.trim_ascii()],
        (false, false) => vec![line],
    })
}

/// A `#` that stands alone after the pattern starts a comment.
fn without_comment(line: &[u8]) -> &[u8] {
    let start = memchr::memmem::find(line, b" # ").map(|at| line[..at].trim_ascii());
    let has_pattern = |start: &&[u8]| words(start).iter().any(|it| Looks::of(it).is_surely_dna());
    start.filter(has_pattern).unwrap_or(line)
}

/// Whether the words of a cell could be several primers, or two indexes.
pub fn holds_several(cell: &[u8]) -> bool {
    if cell.iter().all(u8::is_ascii_graphic) || !Looks::of(cell).is_valid {
        return false;
    }
    let cell = String::from_utf8_lossy(cell);
    let words = cell.split_whitespace().map(|word| Looks::of(word.as_bytes()));
    let oligos: Vec<_> = words.filter(|it| it.is_valid).collect();
    let is_index =
        |it: Looks| it.bases == it.len && (SHORTEST_INDEX..LONGEST_GROUP).contains(&it.len);
    oligos.len() > 1 && oligos.iter().all(|it| it.len > LONGEST_GROUP && it.is_surely_dna())
        || matches!(oligos[..], [i7, i5] if is_index(i7) && is_index(i5) && i7.len == i5.len)
}
