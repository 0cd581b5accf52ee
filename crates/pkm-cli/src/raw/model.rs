//! The flags that choose a model, and patterns as queries under it.

use std::ops::{ControlFlow, Range, RangeInclusive};

use anyhow::{Context, Result, ensure};
use pkm_core::{Error, Query, Seq, Sum};

use super::syntax::{Notation, Symbols, Syntax};
use crate::args::Search;
use crate::{name, patterns};

/// A pattern in one polarity.
pub struct Probe {
    pub len: usize,
    pub inverted: bool,
    pub notation: Notation,
    /// Whether `data` holds classes, and not packed symbols.
    has_classes: bool,
    data: Vec<u8>,
    strict: Option<Vec<u8>>,
}

impl Probe {
    /// Equal for probes that match the same places.
    pub fn content(&self) -> (usize, bool, &[u8]) {
        (self.len, self.has_classes, &self.data)
    }
}

pub struct Model<'a> {
    args: &'a Search,
    syntax: Syntax,
    wildcard: Option<u32>,
    strict: Vec<RangeInclusive<usize>>,
}

impl<'a> Model<'a> {
    pub fn new(args: &'a Search, syntax: Syntax) -> Result<Self> {
        let flag = |flag: &str, value: &str| format!("{flag} {}", name::quote(value.as_bytes()));
        let wildcard = (args.raw.wildcard.as_deref())
            .map(|text| syntax.symbol(text).with_context(|| flag("--wildcard", text)));
        let strict = (args.raw.strict.iter().flat_map(|list| list.split(',')))
            .map(|item| positions(item).with_context(|| flag("--strict", item)));
        Ok(Self {
            args,
            syntax,
            wildcard: wildcard.transpose()?,
            strict: strict.collect::<Result<_>>()?,
        })
    }

    pub fn has_distance(&self) -> bool {
        !self.args.raw.delta.is_empty() || self.args.raw.gamma.is_some()
    }

    /// About how many bytes a probe for `text` holds.
    pub fn measure(&self, text: &[u8]) -> usize {
        text.len() * if self.args.raw.classes { self.class_size() } else { 1 }
    }

    pub fn compile(&self, text: &[u8]) -> Result<Vec<Probe>> {
        /// In bytes, with room for a class. A longer text is refused before it is parsed.
        const LONGEST_SYMBOL: usize = 64;
        patterns::check_length(text.len().div_ceil(LONGEST_SYMBOL))?;
        let (notation, symbols) = self.syntax.parse(text)?;
        let (len, deltas) = (symbols.len(), self.args.raw.delta.len());
        patterns::check_length(len)?;
        ensure!(deltas <= 1 || deltas == len, "it has {len} symbols, but --delta has {deltas}");
        let mut strict = None;
        for range in &self.strict {
            let flags = strict.get_or_insert_with(|| vec![0; len]).get_mut(range.clone());
            flags.with_context(|| format!("--strict goes past its {len} symbols"))?.fill(1);
        }
        let raw = &self.args.raw;
        let has_classes = raw.classes || symbols.iter().any(|set| set.len() > 1);
        ensure!(
            !(has_classes && (self.has_distance() || raw.less_than || raw.greater_than)),
            "? cannot be compared by size: use --wildcard"
        );
        let polarities = if raw.both_polarities { &[false, true][..] } else { &[false] };
        let probe = |&inverted: &bool| {
            let data = self.encode(&symbols, has_classes, inverted)?;
            Ok(Probe { len, inverted, notation, has_classes, data, strict: strict.clone() })
        };
        polarities.iter().map(probe).collect()
    }

    fn encode(&self, symbols: &Symbols, as_classes: bool, inverted: bool) -> Result<Vec<u8>> {
        let (format, flip) = (self.syntax.format, u32::from(inverted));
        if as_classes {
            let mut data = vec![0; symbols.len() * self.class_size()];
            for (class, set) in data.chunks_mut(self.class_size()).zip(symbols) {
                set.iter().map(|s| s ^ flip).for_each(|s| class[s as usize / 8] |= 1 << (s % 8));
            }
            return Ok(data);
        }
        let values: Vec<u32> = symbols.iter().flatten().map(|symbol| symbol ^ flip).collect();
        let mut data = vec![0; format.packed_size(values.len())?];
        pkm_core::pack(format.with_signed(false), &values, &mut data)?;
        Ok(data)
    }

    fn class_size(&self) -> usize {
        (1usize << self.syntax.format.bits()).div_ceil(8)
    }

    /// The query for some of a probe's positions.
    pub fn query<'q>(&'q self, probe: &'q Probe, part: Range<usize>) -> Result<Query<'q>, Error> {
        let (raw, format) = (&self.args.raw, self.syntax.format);
        let mut query = if probe.has_classes {
            let size = self.class_size();
            Query::classes(format, &probe.data[part.start * size..part.end * size])
        } else {
            let first_bit = part.start * format.bits() as usize;
            let pattern = Seq::at_bit(format, &probe.data, first_bit, part.len())?;
            match raw.delta[..] {
                [] if raw.less_than => Query::less_than(pattern),
                [] if raw.greater_than => Query::greater_than(pattern),
                [] if raw.gamma.is_some() => Query::delta(pattern, u32::MAX),
                [] => Query::equal(pattern),
                [delta] => Query::delta(pattern, delta),
                _ => Query::deltas(pattern, &raw.delta[part.clone()]),
            }
        };
        if let Some(strict) = &probe.strict {
            query = query.strict(&strict[part]);
        }
        if let Some(wildcard) = self.wildcard {
            query = query.wildcard(wildcard);
        }
        if let Some(gamma) = raw.gamma {
            query = query.gamma(gamma);
        }
        if raw.gamma_skips_mismatches {
            query = query.sum(Sum::Matching);
        }
        Ok(query.k(self.args.mismatches_searched()))
    }

    /// Whether position `j` of a matching window mismatches. The library decides, by a search of
    /// that one symbol, so the models are not written a second time here.
    pub fn mismatches(&self, probe: &Probe, window: &Seq, j: usize) -> bool {
        let (Ok(query), Some(symbol)) = (self.query(probe, j..j + 1), window.slice(j..j + 1))
        else {
            return false;
        };
        let found = pkm_core::search(&symbol, &query.k(0), |_| ControlFlow::Break(()));
        found.is_ok_and(|flow| flow.is_continue())
    }
}

/// `7` or `0..3`, with both ends included.
fn positions(item: &str) -> Result<RangeInclusive<usize>> {
    let (first, last) = item.split_once("..").unwrap_or((item, item));
    let range = first.trim().parse()?..=last.trim().parse()?;
    ensure!(!range.is_empty(), "the range runs backwards");
    Ok(range)
}
