//! A query as a searcher stores it: a fixed record, and a body of words elsewhere in its memory.
//!
//! ```text
//! body:  deltas or classes | symbols | mask | strict      each padded to whole bytes
//! ```

use bytemuck::{Pod, Zeroable};

use super::rules::{Model, OnUnknown, Query, Sum, class_size};
use crate::invariant::Assured;
use crate::packed::bits::{self, Bits, eights};
use crate::packed::format::{BitOrder, Format};
use crate::packed::seq::Seq;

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
    unused: u32,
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
    pub fn new(query: &Query, body: usize) -> Self {
        let flag = |set: bool, flag: u16| if set { flag } else { 0 };
        let delta = query.is(Model::Delta);
        Self {
            gamma: query.gamma.filter(|_| delta).unwrap_or(0),
            body: body as u64,
            len: query.len() as u32,
            k: query.k,
            delta: query.delta,
            wildcard: query.wildcard.unwrap_or(0),
            unused: 0,
            flags: flag(query.format().order() == BitOrder::MsbFirst, MSB_FIRST)
                | flag(query.wildcard.is_some(), WILDCARD)
                | flag(delta && query.gamma.is_some(), GAMMA)
                | flag(delta && query.sum == Sum::Matching, SUM_MATCHING)
                | flag(delta && query.deltas.is_some(), DELTAS)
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

    /// The words of a query's body.
    pub fn body_words(query: &Query) -> usize {
        let (table, symbol_bits, mask_bits, strict) = parts(query);
        eights(table.len() + eights(symbol_bits) + eights(mask_bits) + strict.len())
    }

    /// Copies the query's arrays to the start of `zeros`.
    pub fn write_body(query: &Query, zeros: &mut [u64]) {
        let (table, symbol_bits, mask_bits, strict) = parts(query);
        let (bytes, mut next) = (bytemuck::must_cast_slice_mut(zeros), 0);
        for (part, count) in [
            (&Bits::new(table), table.len() * 8),
            (&query.pattern.data, symbol_bits),
            (&query.pattern.unknown, mask_bits),
            (&Bits::new(strict), strict.len() * 8),
        ]
        .iter()
        .copied()
        {
            bits::copy(bytes, next * 8, *part, count, query.format().order());
            next += eights(count);
        }
    }

    #[inline]
    pub fn open<'m>(&'m self, format: Format, bodies: &'m [u64]) -> Stored<'m> {
        let body = bodies.get(self.body as usize..).assured();
        Stored { record: self, body, format }
    }
}

/// A query's table, how many bits its symbols and its mask have, and its strict flags.
#[inline]
fn parts<'q>(query: &Query<'q>) -> (&'q [u8], usize, usize, &'q [u8]) {
    let table = query.deltas.map_or(query.classes, bytemuck::must_cast_slice);
    (
        if query.is(Model::Equal) { &[] } else { table },
        if query.is(Model::Classes) { 0 } else { query.len() * query.format().width() },
        if query.pattern.has_mask() { query.len() } else { 0 },
        query.strict.unwrap_or(&[]),
    )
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

    // In firmware its temporaries would stay on the stack below the paper's algorithms.
    #[cfg_attr(all(target_os = "none", feature = "paper"), inline(never))]
    #[cfg_attr(not(all(target_os = "none", feature = "paper")), inline)]
    pub fn query(&self) -> Query<'m> {
        let (record, len) = (self.record, self.len());
        let words = self.body;
        let bytes: &[u8] = bytemuck::must_cast_slice(words);
        let order = if record.has(MSB_FIRST) { BitOrder::MsbFirst } else { BitOrder::LsbFirst };
        let model = match record.model {
            _ if !cfg!(feature = "models") => Model::Equal,
            0 => Model::Equal,
            1 => Model::Classes,
            2 => Model::Delta,
            3 => Model::LessThan,
            other => {
                debug_assert_eq!(other, Model::GreaterThan as u8);
                Model::GreaterThan
            }
        };
        let (delta, classes) = (model == Model::Delta, model == Model::Classes);
        let has_deltas = delta && record.has(DELTAS);
        let symbols = len * if classes { class_size(self.format) } else { 4 * has_deltas as usize };
        let mask = symbols + if classes { 0 } else { eights(len * self.format.width()) };
        let strict = mask + if record.has(MASK) { eights(len) } else { 0 };
        Query {
            pattern: Seq {
                data: Bits::new(bytes.get(symbols..).assured()),
                unknown: Bits::new(bytes.get(mask..strict).assured()),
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
            delta: if delta { record.delta } else { 0 },
            gamma: (delta && record.has(GAMMA)).then_some(record.gamma),
            sum: if delta && record.has(SUM_MATCHING) { Sum::Matching } else { Sum::All },
            deltas: bytemuck::must_cast_slice(words).get(..len).filter(|_| has_deltas),
            classes: bytes.get(..symbols).filter(|_| classes).unwrap_or(&[]),
            strict: bytes.get(strict..strict + len).filter(|_| record.has(STRICT)),
        }
    }
}
