//! Joining the sites of primers into products.
//!
//! A primer that matches the forward strand *opens* a product, and its mate on the reverse strand
//! *closes* it. Both lie inside the product, and may overlap.
//!
//! ```text
//! strand +    forward>-----------<reverse
//! strand -    reverse>-----------<forward
//! ```
//!
//! Sites come in order, and only those within the longest product of the latest are held.

use std::collections::{HashMap, VecDeque};
use std::ops::{ControlFlow, Range, RangeInclusive};

/// A match of a primer.
#[derive(Clone)]
pub struct Site {
    pub window: Range<usize>,
    pub mismatches: u32,
    /// Which pair on which strand: the same for a site that opens a product and one that closes it.
    pub kind: u32,
}

pub struct Products {
    lengths: RangeInclusive<usize>,
    opening: VecDeque<Site>,
    /// All that close, in order, and the same by kind.
    closing: VecDeque<Site>,
    by_kind: HashMap<u32, VecDeque<Site>>,
}

impl Products {
    pub fn new(lengths: RangeInclusive<usize>) -> Self {
        Self {
            lengths,
            opening: VecDeque::new(),
            closing: VecDeque::new(),
            by_kind: HashMap::new(),
        }
    }

    pub fn add(&mut self, site: Site, opens: bool) {
        if opens {
            self.opening.push_back(site);
        } else {
            self.by_kind.entry(site.kind).or_default().push_back(site.clone());
            self.closing.push_back(site);
        }
    }

    /// Tells that no site to come starts before `place`. Reports each product that is thereby
    /// settled as one site, in the order of starts, kinds and ends.
    pub fn reach(
        &mut self,
        place: usize,
        mut report: impl FnMut(Site) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let longest = *self.lengths.end();
        let is_settled = |site: &mut Site| site.window.start.saturating_add(longest) <= place;
        while let Some(open) = self.opening.pop_front_if(is_settled) {
            for close in self.by_kind.get(&open.kind).into_iter().flatten() {
                let window = open.window.start..close.window.end;
                if close.window.start >= window.start
                    && open.window.end <= window.end
                    && self.lengths.contains(&window.len())
                {
                    report(Site {
                        window,
                        mismatches: open.mismatches + close.mismatches,
                        ..open
                    })?;
                }
            }
        }
        while let Some(close) = self.closing.pop_front_if(is_settled) {
            self.by_kind.entry(close.kind).or_default().pop_front();
        }
        ControlFlow::Continue(())
    }
}
