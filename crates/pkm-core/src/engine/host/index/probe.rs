//! Looks a text up in the index, a block at a time.

use core::ops::Range;

use super::block::Block;
use super::buckets::{Buckets, Ranges};
use super::layout::{Family, Lookup, Table};
use super::lenient;
use super::list::List;
use super::scan::{AtAnchors, InStrides, ThroughGate};
use super::verifier::{Task, Verifier};
use crate::engine::host::shared::order::Batch;
use crate::engine::scope::Scope;
use crate::invariant::impossible;
use crate::isa;
use crate::packed::seq::Seq;
use crate::query::set::Set;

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
    let task = &Task { set, index, text, scope: stretch };
    let (block, candidates) = (&mut Block::new(text.format), &mut List::new());
    let (anchors, grams, ranges) = (&mut List::new(), &mut List::new(), &mut [[0; 2]; _]);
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
            let verifier = &mut Verifier { task, family, block, starts, candidates, batch };
            Probe { verifier, grams, ranges }.run(anchors);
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
    ranges: &'a mut Ranges,
}

impl Probe<'_, '_> {
    #[inline(always)]
    fn run(mut self, anchors: &mut List<u16>) {
        let Verifier { family, block, .. } = *self.verifier;
        for run in family.anchors(&self.verifier.starts) {
            let bits = &mut (block.bit(run.start)..block.bit(run.end));
            while bits.start < bits.end && self.verifier.wants(block.position(bits.start)) {
                if family.gate.is_open() {
                    self.in_strides(bits);
                } else {
                    self.through_gate(bits, anchors);
                }
            }
        }
    }

    #[inline(always)]
    fn in_strides(&mut self, bits: &mut Range<usize>) {
        let Verifier { task, family, block, .. } = *self.verifier;
        let (table, step) = (&family.tables[0], usize::from(family.stride) << block.field);
        let Some(lookup) = &table.open(task.index) else { return impossible(*bits = 0..0) };
        let grams = &mut *self.grams;
        isa::dispatch(
            task.set.options().backend,
            InStrides { block, table, lookup, bits, step, grams },
        );
        self.visit(table, lookup);
    }

    #[inline(always)]
    fn through_gate(&mut self, bits: &mut Range<usize>, anchors: &mut List<u16>) {
        let Verifier { task, family, block, .. } = *self.verifier;
        let backend = task.set.options().backend;
        isa::dispatch(backend, ThroughGate { block, gate: &family.gate, bits, anchors });
        let anchors = anchors.take();
        for table in family.tables() {
            let Some(lookup) = &table.open(task.index) else { return impossible(()) };
            isa::dispatch(backend, AtAnchors { block, table, lookup, anchors, grams: self.grams });
            self.visit(table, lookup);
        }
    }

    /// Works off the list of grams.
    #[inline(always)]
    fn visit(&mut self, table: &Table, lookup: &Lookup) {
        let (backend, block) = (self.verifier.task.set.options().backend, self.verifier.block);
        let (grams, ranges, verifier) = (self.grams.take(), &mut *self.ranges, &mut *self.verifier);
        if !grams.is_empty() {
            isa::dispatch(backend, Buckets { block, table, lookup, grams, ranges, verifier });
        }
    }
}
