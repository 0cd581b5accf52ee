//! Looks a text up in the index, a block at a time.

use core::ops::Range;

use super::block::Block;
use super::buckets::{Buckets, Visit};
use super::layout::{Family, Table, View};
use super::lenient;
use super::list::List;
use super::scan::{AtAnchors, InStrides, ThroughGate};
use super::verifier::{Search, Verifier};
use crate::engine::host::shared::batch::Batch;
use crate::engine::scope::Scope;
use crate::invariant::impossible;
use crate::isa;
use crate::packed::seq::Seq;
use crate::query::set::Set;

/// How many grams go through their buckets together: a full list.
const VISITS: usize = 256;
/// With fewer windows than this, clearing that room takes longer than it saves.
const SHORT_TEXT: usize = 512;
const FEW_VISITS: usize = 40;

/// Adds the matches in `stretch` of the queries that `index` serves to `batch`, some of them twice.
#[inline(never)]
pub(crate) fn gather(index: &[u64], set: &Set, text: &Seq, stretch: &Scope, batch: &mut Batch) {
    let families = Family::all(index);
    let windows = |family: &Family| {
        let unseen = (stretch.seen + 1).saturating_sub(family.longest as usize);
        stretch.first(text).max(unseen)..stretch.before.min(text.windows(family.shortest as usize))
    };
    let (mut at, end) = (families.iter().map(windows).filter(|starts| !starts.is_empty()))
        .fold((usize::MAX, 0), |(at, end), starts| (at.min(starts.start), end.max(starts.end)));
    if at >= end {
        return;
    }
    let search = &Search { set, index, text, scope: stretch };
    let (block, grams, candidates) = (&mut Block::new(text.format), &mut List::new(), &mut None);
    let visits: &mut [Visit] = if end - at < SHORT_TEXT {
        &mut [Visit::default(); FEW_VISITS]
    } else {
        &mut [Visit::default(); VISITS]
    };
    while at < end.min(batch.wanted_before()) {
        let next = at + Block::windows(text.format);
        for family in families {
            let own = windows(family);
            let starts = at.max(own.start)..next.min(own.end).min(batch.wanted_before());
            if starts.is_empty() {
                continue;
            }
            let symbols = starts.start..starts.end + family.reach(text.format);
            block.fill(set.options().backend, text, symbols);
            let verifier = &mut Verifier { search, family, block, starts, candidates, batch };
            Probe { verifier, grams, visits }.run();
            if family.lenient != 0 && text.has_mask() {
                lenient::propose(verifier);
            }
            verifier.flush();
        }
        at = next;
        batch.offer_end(at);
    }
}

/// Searches one block for one family.
struct Probe<'a, 'v> {
    verifier: &'a mut Verifier<'v>,
    grams: &'a mut List<u16>,
    visits: &'a mut [Visit],
}

impl Probe<'_, '_> {
    #[inline(always)]
    fn run(mut self) {
        let Verifier { family, block, .. } = *self.verifier;
        for run in family.anchors(&self.verifier.starts) {
            let bits = &mut (block.bit(run.start)..block.bit(run.end));
            while bits.start < bits.end && self.verifier.wants(block.position(bits.start)) {
                if family.gate.is_open() {
                    self.in_strides(bits);
                } else {
                    self.through_gate(bits);
                }
            }
        }
    }

    #[inline(always)]
    fn in_strides(&mut self, bits: &mut Range<usize>) {
        let Verifier { search, family, block, .. } = *self.verifier;
        let (table, step) = (&family.tables[0], usize::from(family.stride) << block.field);
        let Some(view) = &table.open(search.index) else {
            *bits = 0..0;
            return impossible(());
        };
        let grams = &mut *self.grams;
        isa::dispatch(
            search.set.options().backend,
            InStrides { block, table, view, bits, step, grams },
        );
        self.visit(table, view);
    }

    #[inline(always)]
    fn through_gate(&mut self, bits: &mut Range<usize>) {
        let Verifier { search, family, block, .. } = *self.verifier;
        let (backend, anchors) = (search.set.options().backend, &mut List::new());
        isa::dispatch(backend, ThroughGate { block, gate: &family.gate, bits, anchors });
        let anchors = anchors.take();
        for table in family.tables() {
            let Some(view) = &table.open(search.index) else { return impossible(()) };
            isa::dispatch(backend, AtAnchors { block, table, view, anchors, grams: self.grams });
            self.visit(table, view);
        }
    }

    /// Works off the list of grams.
    #[inline(always)]
    fn visit(&mut self, table: &Table, view: &View) {
        let (backend, block) = (self.verifier.search.set.options().backend, self.verifier.block);
        for grams in self.grams.take().chunks_mut(self.visits.len().max(1)) {
            let (visits, verifier) = (&mut *self.visits, &mut *self.verifier);
            isa::dispatch(backend, Buckets { block, table, view, grams, visits, verifier });
        }
    }
}
