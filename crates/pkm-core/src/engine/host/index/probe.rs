//! Looks a text up in the index.
//!
//! The tables are larger than the cache, and whether a gram is listed is a coin toss. So each step
//! runs over a list without a branch, and the processor overlaps their loads:
//!
//! ```text
//! for each gram of a block: note whether the filter has it; list those that it has
//! for each item: find its slot, and follow the jump if that is one
//! while there are items: check each one's entry; keep it if its list has more
//! ```

use core::ops::Range;

use super::{Check, Head, Index, JUMP, LENIENT, MORE, QUERY_BITS, REACH, RUN, field_bits, slot};
use crate::engine::host::shared::spread;
use crate::engine::scope::Scope;
use crate::isa::{self, Kernel, Word};
use crate::packed::bits::ones;
use crate::query::set::Set;
use crate::report::{Flow, GO_ON, Reporter};
use crate::slices::from;
use crate::{Match, Seq};

/// The bytes of the fields at which a block's windows start.
const BLOCK: usize = 1024 - 2 * REACH;
/// The list is worked off when it has this many items. One turn of probes adds at most 64.
const LIST: usize = 256 - 64;

/// A block's fields: a power of two of bytes, and slack for one load.
type Fields = [u8; BLOCK + 2 * REACH + 8];

/// Passes on the matches of indexed queries, in any order and perhaps more than once. `take`
/// answers with the position from which it wants no more.
pub(crate) fn scan_index(
    searcher: &Set,
    index: &[u64],
    text: &Seq,
    scope: &Scope,
    one: &dyn Fn(usize, &Scope, Reporter) -> Flow,
    take: &mut dyn FnMut(Match) -> usize,
) {
    let Some(index) = Index::open(index) else { return };
    let mut verifier = Verifier { searcher, text, scope: *scope, one, take };
    let field = field_bits(text.format).trailing_zeros();
    let indexed = from(index.order, index.head.unindexed as usize);
    let longest = index.head.longest as usize;
    let mut at = scope.first(text).max((scope.seen + 1).saturating_sub(longest));
    while at < verifier.scope.before {
        // Blocks after the first start on a byte, where the width is a power of two.
        let lead = ((text.data.skip + at * text.format.width()) % 8) >> field;
        let block = at..verifier.scope.before.min(at + ((8 * BLOCK) >> field) - lead);
        at = block.end;
        let probe = Probe { index, block: block.clone(), verifier: &mut verifier };
        if !isa::dispatch(searcher.options().backend, probe) {
            indexed.iter().for_each(|query| verifier.search(query & !LENIENT, block.clone()));
        } else if index.head.lenient > 0 {
            for starts in near_unknown(text, block, longest.min(REACH)) {
                for query in indexed.iter().filter(|&query| query & LENIENT != 0) {
                    verifier.search(query & !LENIENT, starts.clone());
                }
            }
        }
    }
}

/// The runs of starts in `block` that have an unknown symbol among their first `reach`.
fn near_unknown(
    text: &Seq,
    block: Range<usize>,
    reach: usize,
) -> impl Iterator<Item = Range<usize>> {
    let any = text.any_unknown(block.start, block.len() + reach);
    let symbols = block.start..if any { block.end + reach - 1 } else { block.start };
    let mut unknown = symbols.filter(|&at| text.is_unknown(at)).peekable();
    core::iter::from_fn(move || {
        let first = unknown.next()?;
        let mut last = first;
        while let Some(next) = unknown.next_if(|&next| next <= last + reach) {
            last = next;
        }
        Some((first + 1).saturating_sub(reach).max(block.start)..block.end.min(last + 1))
    })
}

struct Verifier<'a> {
    searcher: &'a Set<'a>,
    one: &'a dyn Fn(usize, &Scope, Reporter) -> Flow,
    text: &'a Seq<'a>,
    scope: Scope,
    take: &'a mut dyn FnMut(Match) -> usize,
}

impl Verifier<'_> {
    /// Passes on the matches of one query that start in `starts` and are in scope.
    #[inline(never)]
    fn search(&mut self, query: u32, starts: Range<usize>) {
        let Self { scope, one, take, .. } = self;
        let from = scope.from.max(crate::Cursor { position: starts.start as u64, pattern: 0 });
        let part = Scope { from, before: scope.before.min(starts.end), ..*scope };
        let _ = one(query as usize, &part, &mut |hit| {
            scope.before = scope.before.min(take(hit));
            if hit.position < scope.before as u64 {
                GO_ON
            } else {
                core::ops::ControlFlow::Break(())
            }
        });
    }
}

/// Finds a block's matches, and says whether it did: it gives up on text that meets too many entries.
struct Probe<'a, 'v> {
    index: Index<'a>,
    block: Range<usize>,
    verifier: &'a mut Verifier<'v>,
}

impl Kernel for Probe<'_, '_> {
    type Output = bool;

    #[inline(always)]
    fn run<W: Word>(mut self) -> bool {
        let (Index { head, filter, .. }, text) = (self.index, self.verifier.text);
        let (head, field) = (*head, field_bits(text.format));
        let longest = (head.longest as usize).min(REACH);
        let bits = self.block.len() * field + (longest * field).min(8 * REACH);
        let mut fields: Fields = [0; _];
        let (backend, symbols) =
            (self.verifier.searcher.options().backend, bits >> field.trailing_zeros());
        spread::fill_any(backend, text, self.block.start, symbols, &mut fields);

        let step = usize::from(head.stride) * field;
        let per_word = (RUN - usize::from(head.gram) * field) / step.max(1) + 1;
        // Searching for each query alone also costs a call for each, whatever the block's length.
        let calls = 8.0 * (head.queries - head.unindexed) as f32 + LIST as f32;
        let mut patience = (head.patience * self.block.len() as f32 + calls) as usize;
        let mut list = [0; 256];
        let (mut bit, mut len) = (0, 0);
        while bit < bits {
            let hits = match per_word {
                8.. => listed::<8>(&head, filter, &fields, &mut bit, bits, step),
                3.. => listed::<3>(&head, filter, &fields, &mut bit, bits, step),
                _ => listed::<1>(&head, filter, &fields, &mut bit, bits, step),
            };
            for back in ones(hits) {
                list[len % 256] = (bit - (back + 1) * step) as u16;
                len += 1;
            }
            if len >= LIST || bit >= bits {
                if self.work_off::<W>(&fields, &mut list, len, &mut patience).is_none() {
                    return false;
                }
                len = 0;
            }
        }
        true
    }
}

impl Probe<'_, '_> {
    /// Checks the entries of the first `len` grams in `list`, which gives their first bits in
    /// `fields`, unless that outlasts `patience`.
    #[inline(always)]
    fn work_off<W: Word>(
        &mut self,
        fields: &Fields,
        list: &mut [u16; 256],
        mut len: usize,
        patience: &mut usize,
    ) -> Option<()> {
        let Index { head, checks, filter, bases, entries, .. } = self.index;
        let field = field_bits(self.verifier.text.format).trailing_zeros();
        let bottoms = u64::MAX / (u64::MAX >> (64 - (1 << field).min(32)));
        // Adding `low` to its own bits of a word sets the top bit of each field that has any.
        let low = !(bottoms << ((1 << field) - 1));
        let (mut links, mut found) = ([0; 256], [0; 256]);
        for (link, &bit) in links.iter_mut().zip(list.iter()).take(len) {
            *link = slot(filter, bases, head.hash(load(fields, bit.into())))?;
            W::prefetch(bytemuck::must_cast_slice(entries), 4 * *link as usize);
        }
        for link in links.iter_mut().take(len) {
            let entry = *entries.get(*link as usize)?;
            *link = core::hint::select_unpredictable(entry & JUMP != 0, entry & !JUMP, *link);
            W::prefetch(bytemuck::must_cast_slice(entries), 4 * *link as usize);
        }
        while len > 0 {
            *patience = patience.checked_sub(len)?;
            for (&link, entry) in links.iter().zip(&mut found).take(len) {
                *entry = *entries.get(link as usize)?;
                let query = *entry as usize % (1 << QUERY_BITS);
                W::prefetch(bytemuck::must_cast_slice(checks), query * size_of::<Check>());
            }
            let count = core::mem::take(&mut len);
            for (i, &entry) in found.iter().enumerate().take(count) {
                let bit = u32::from(list[i]);
                (list[len % 256], links[len % 256]) = (list[i], links[i] + 1);
                len += usize::from(entry & MORE != 0);

                let query = entry % (1 << QUERY_BITS);
                let start = bit.wrapping_sub((entry & !MORE) >> QUERY_BITS) as usize;
                let Check { symbols, cares } = *checks.get(query as usize)?;
                let differences = load(fields, start) ^ symbols;
                let differ = ((differences & low) + low) | differences | u64::MAX << RUN;
                if (differ & cares).count_ones() <= 8 && start >> field < self.block.len() {
                    let at = self.block.start + (start >> field);
                    self.verifier.search(query, at..at + 1);
                    *patience = patience.saturating_sub(8);
                }
            }
        }
        Some(())
    }
}

/// Probes up to 64 grams, every `step` bits from `bit` until `end`, `PER` of them to a load. Each
/// gets a bit that says whether the filter has it, the last the lowest.
#[inline(always)]
fn listed<const PER: usize>(
    head: &Head,
    filter: &[u64],
    fields: &Fields,
    bit: &mut usize,
    end: usize,
    step: usize,
) -> u64 {
    let Some(last) = filter.len().checked_sub(1) else {
        *bit = end;
        return 0;
    };
    let mut hits = 0;
    for _ in 0..64 / PER {
        let mut word = load(fields, *bit);
        for _ in 0..PER {
            let hash = head.hash(word);
            // The filter's length is a power of two, so the mask only proves the index in bounds.
            hits = 2 * hits + (filter[(hash / 64) & last] >> (hash % 64) & 1);
            word = word.wrapping_shr(step as u32);
        }
        *bit += PER * step;
        if *bit >= end {
            break;
        }
    }
    hits
}

/// At least [`RUN`] bits from `bit` on.
#[inline(always)]
fn load(fields: &Fields, bit: usize) -> u64 {
    u64::read(from(fields, bit / 8 % (BLOCK + 2 * REACH))) >> (bit % 8)
}
