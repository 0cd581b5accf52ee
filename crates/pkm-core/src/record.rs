//! A query as a searcher stores it: a fixed record, and a body of words elsewhere in its memory.
//!
//! ```text
//! body:  plan | deltas or classes | symbols | mask | strict      each padded to whole words
//! ```

use bytemuck::{Pod, Zeroable};

use crate::bits::{self, Bits};
use crate::query::{Model, class_size};
use crate::{BitOrder, Format, OnUnknown, Query, Seq, Sum};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Record {
    gamma: u64,
    /// Where the body starts, in words from the start of all bodies.
    body: u64,
    len: u32,
    k: u32,
    delta: u32,
    wildcard: u32,
    plan_words: u32,
    flags: u16,
    model: u8,
    on_unknown: u8,
}

const MSB_FIRST: u16 = 1;
const WILDCARD: u16 = 2;
const GAMMA: u16 = 4;
const SUM_MATCHING: u16 = 8;
const DELTAS: u16 = 16;
const MASK: u16 = 32;
const STRICT: u16 = 64;

impl Record {
    pub fn new(query: &Query, body: usize, plan_words: usize) -> Self {
        let flag = |set: bool, flag: u16| if set { flag } else { 0 };
        Self {
            gamma: query.gamma.unwrap_or(0),
            body: body as u64,
            len: query.len() as u32,
            k: query.k,
            delta: query.delta,
            wildcard: query.wildcard.unwrap_or(0),
            plan_words: plan_words as u32,
            flags: flag(query.format().order() == BitOrder::MsbFirst, MSB_FIRST)
                | flag(query.wildcard.is_some(), WILDCARD)
                | flag(query.gamma.is_some(), GAMMA)
                | flag(query.sum == Sum::Matching, SUM_MATCHING)
                | flag(query.deltas.is_some(), DELTAS)
                | flag(query.pattern.has_mask(), MASK)
                | flag(query.strict.is_some(), STRICT),
            model: query.model as u8,
            on_unknown: query.on_unknown as u8,
        }
    }

    #[inline]
    fn has(&self, flag: u16) -> bool {
        self.flags & flag != 0
    }

    /// The bytes of the table, the symbols, the mask and the strict flags.
    #[inline]
    fn sizes(&self, format: Format) -> [usize; 4] {
        let m = self.len as usize;
        let (table, symbols) = if self.model == Model::Classes as u8 {
            (m * class_size(format), 0)
        } else {
            (if self.has(DELTAS) { m * 4 } else { 0 }, (m * format.width()).div_ceil(8))
        };
        let mask = if self.has(MASK) { m.div_ceil(8) } else { 0 };
        [table, symbols, mask, if self.has(STRICT) { m } else { 0 }]
    }

    pub fn body_words(&self, format: Format) -> usize {
        self.sizes(format).iter().fold(self.plan_words as usize, |sum, size| sum + size.div_ceil(8))
    }

    /// Copies the query's arrays into its body, and returns the part that is left for the plan.
    pub fn fill<'m>(&self, query: &Query, bodies: &'m mut [u64]) -> Option<&'m mut [u64]> {
        let body = bodies.get_mut(self.body as usize..)?;
        let (plan, mut rest) = body.split_at_mut_checked(self.plan_words as usize)?;
        let table = query.deltas.map_or(query.classes, bytemuck::must_cast_slice);
        let strict = query.strict.unwrap_or_default();
        let parts =
            [Bits::new(table), query.pattern.data, query.pattern.unknown, Bits::new(strict)];
        for (part, size) in parts.into_iter().zip(self.sizes(query.format())) {
            let words;
            (words, rest) = rest.split_at_mut_checked(size.div_ceil(8))?;
            let order = query.format().order();
            bits::copy(bytemuck::must_cast_slice_mut(words), 0, part, size * 8, order);
        }
        Some(plan)
    }

    #[inline]
    pub fn open<'m>(&'m self, format: Format, bodies: &'m [u64]) -> Stored<'m> {
        let body = bodies.get(self.body as usize..).unwrap_or_default();
        Stored { record: self, body, format }
    }
}

/// A record with its body.
#[derive(Clone, Copy)]
pub(crate) struct Stored<'m> {
    record: &'m Record,
    /// Runs on to the end of the searcher, so that short patterns too load as whole words.
    body: &'m [u64],
    format: Format,
}

impl<'m> Stored<'m> {
    #[inline]
    pub fn len(&self) -> usize {
        self.record.len as usize
    }

    /// What the engine compiled for this query.
    #[inline]
    pub fn plan(&self) -> &'m [u64] {
        self.body.get(..self.record.plan_words as usize).unwrap_or_default()
    }

    #[inline]
    pub fn query(&self) -> Query<'m> {
        let (record, len) = (self.record, self.len());
        let mut next = record.plan_words as usize;
        let [table, symbols, mask, strict] = record.sizes(self.format).map(|size| {
            let rest = self.body.get(next..).unwrap_or_default();
            next += size.div_ceil(8);
            (rest, size)
        });
        let bytes = |(rest, size): (&'m [u64], usize)| {
            bytemuck::must_cast_slice::<u64, u8>(rest).get(..size).unwrap_or_default()
        };
        let order = if record.has(MSB_FIRST) { BitOrder::MsbFirst } else { BitOrder::LsbFirst };
        let model = match record.model {
            0 => Model::Equal,
            1 => Model::Classes,
            2 => Model::Delta,
            3 => Model::LessThan,
            _ => Model::GreaterThan,
        };
        Query {
            pattern: Seq {
                data: Bits::new(bytemuck::must_cast_slice(symbols.0)),
                unknown: Bits::new(bytes(mask)),
                len,
                format: self.format.with_order(order),
            },
            model,
            k: record.k,
            wildcard: record.has(WILDCARD).then_some(record.wildcard),
            on_unknown: match record.on_unknown {
                0 => OnUnknown::Mismatch,
                1 => OnUnknown::Match,
                _ => OnUnknown::Reject,
            },
            delta: record.delta,
            gamma: record.has(GAMMA).then_some(record.gamma),
            sum: if record.has(SUM_MATCHING) { Sum::Matching } else { Sum::All },
            deltas: bytemuck::must_cast_slice(table.0).get(..len).filter(|_| record.has(DELTAS)),
            classes: if model == Model::Classes { bytes(table) } else { &[] },
            strict: record.has(STRICT).then(|| bytes(strict)),
        }
    }
}
