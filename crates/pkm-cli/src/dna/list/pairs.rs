//! Primer pairs: two to a row, or in rows of their own that their names bring together.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use super::read::Listed;
use crate::dna::oligo;
use crate::name;
use crate::patterns::Entry;
use crate::table::{self, Side};

/// The primers on one side of a product: the usual one and its alternatives.
const MOST_ALTERNATIVES: usize = 32;

pub struct Pair {
    /// Fit for the output.
    pub name: Vec<u8>,
    /// IUPAC codes, from 5' to 3'.
    pub forward: Vec<u8>,
    pub reverse: Vec<u8>,
}

impl Pair {
    /// From primers as they are written. With no name, it is named by them.
    pub fn new(name: &[u8], forward: &[u8], reverse: &[u8]) -> Result<Self> {
        let letters = |side: &str, text: &[u8]| {
            ensure!(!text.is_empty(), "the {side} primer is missing");
            let letters = oligo::letters(text).map(Vec::from);
            letters.with_context(|| format!("{side} primer {}", name::quote(text)))
        };
        let (forward, reverse) = (letters("forward", forward)?, letters("reverse", reverse)?);
        let name =
            if name.is_empty() { [&forward[..], &reverse].join(&b'/') } else { name::clean(name) };
        Ok(Self { name, forward, reverse })
    }
}

pub fn pair_up(listed: &[Listed]) -> Result<Vec<Pair>> {
    let pair = |name: &[u8], forward: &Entry, reverse: &[u8]| {
        Pair::new(name, &forward.text, reverse).with_context(|| format!("line {}", forward.line))
    };
    if listed.iter().any(|(_, second)| second.is_some()) {
        let of_row = |(first, second): &Listed| {
            pair(&first.name, first, second.as_deref().unwrap_or_default())
        };
        return listed.iter().map(of_row).collect();
    }
    let alone = |entry: &Entry| {
        format!(
            "line {}: {} has no mate: put a pair in one row, or name its primers as amp1_F and amp1_R",
            entry.line,
            name::quote(if entry.name.is_empty() { &entry.text } else { &entry.name })
        )
    };
    let mut primers = Vec::new();
    for (entry, _) in listed {
        let (stem, side) = stem_and_side(&entry.name).with_context(|| alone(entry))?;
        primers.push((stem, side, entry));
    }
    // As 515F and 806R.
    if let [(one, Side::Forward, forward), (other, Side::Reverse, reverse)] = primers[..]
        && one != other
    {
        return Ok(vec![pair(
            &[&forward.name[..], &reverse.name].join(&b'/'),
            forward,
            &reverse.text,
        )?]);
    }
    let mut by_name: HashMap<_, Vec<&Entry>> = HashMap::new();
    for &(stem, side, entry) in &primers {
        by_name.entry((stem, side == Side::Forward)).or_default().push(entry);
    }
    let mut pairs = Vec::new();
    for (stem, side, entry) in primers {
        let mates = by_name.get(&(stem, side != Side::Forward)).with_context(|| alone(entry))?;
        ensure!(
            mates.len() <= MOST_ALTERNATIVES,
            "line {}: a primer has at most {MOST_ALTERNATIVES} mates",
            entry.line
        );
        for mate in mates.iter().filter(|_| side == Side::Forward) {
            pairs.push(pair(stem.as_bytes(), entry, &mate.text)?);
        }
    }
    Ok(pairs)
}

/// `amp1` and forward for `amp1_F`, `amp1/1` and `amp1_LEFT_alt2`.
fn stem_and_side(name: &[u8]) -> Option<(&str, Side)> {
    let name = str::from_utf8(name).ok()?;
    let numbered = |end, side| Some((name.strip_suffix(end)?, side));
    numbered("/1", Side::Forward).or(numbered("/2", Side::Reverse)).or_else(|| {
        let sides = table::words(name).filter_map(|(at, word)| Some((at, word, Side::of(word)?)));
        let (at, word, side) = sides.last()?;
        let stem = if at == 0 { &name[word.len()..] } else { &name[..at] };
        Some((stem.trim_matches(|c: char| !c.is_alphanumeric()), side))
    })
}
