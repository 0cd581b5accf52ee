//! A pattern as the lookups see it: a table for each nibble, and the chance that it is clean.

use core::array::from_fn;

use crate::engine::host::shared::cost::NEGLIGIBLE;
use crate::engine::host::shared::method::Request;
use crate::engine::host::shared::nibbles::{self, Chances, Position};
use crate::invariant::Assured;
use crate::options::Backend;
use crate::slices::first;

/// The symbols of a unit, and so the phases at which a window can start in it.
pub(super) const PHASES: usize = 8;
/// Lookups are among this many first nibbles after the start of a unit.
pub(super) const MAX_NIBBLES: usize = 64;
/// The most clean groups that a filter can ask for.
pub(super) const MAX_CLEAN: usize = 16;

/// The positions that those nibbles cover, at one bit a symbol.
pub(super) const MAX_POSITIONS: usize = 4 * MAX_NIBBLES;

/// The cycles that it takes to plan and build a filter.
pub(super) const PLANNING: f32 = 10_000.0;

/// No group is taken to be clean less often than this: real texts repeat themselves.
const RAREST: f32 = 1e-9;

/// A chance for each phase.
#[derive(Clone, Copy)]
pub(super) struct ByPhase([f32; PHASES]);

impl ByPhase {
    pub const CERTAIN: Self = Self([1.0; PHASES]);

    /// The chance of both.
    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Self(from_fn(|phase| (self.0[phase] * other.0[phase]).max(RAREST)))
    }

    pub fn mean(self) -> f32 {
        self.0.iter().sum::<f32>() / PHASES as f32
    }
}

pub(super) struct Pattern {
    /// The class of each position.
    classes: [u16; MAX_POSITIONS],
    len: usize,
    /// The bits that a symbol has in a nibble.
    bits: usize,
    /// For each nibble that some window covers, the chance that it is clean.
    chances: [ByPhase; MAX_NIBBLES],
    pub nibbles: usize,
}

impl Pattern {
    /// The pattern of `request`, if lookups can serve it.
    #[inline(always)]
    pub fn new(&Request { query, backend, .. }: &Request) -> Option<Self> {
        let width = query.format().width();
        if backend == Backend::Portable || width > 8 {
            return None;
        }
        let bits = width.next_power_of_two().min(4);
        let len = query.len().min(MAX_POSITIONS >> bits.trailing_zeros());
        let mut positions = [Position { class: u16::MAX, strict: false }; MAX_POSITIONS];
        for (j, position) in positions.iter_mut().enumerate().take(len) {
            *position = Position::new(query, j);
        }
        let (text, all) = (Chances::new(query, first(&positions, len)), nibbles::everything(query));

        let mut chances = [ByPhase::CERTAIN; MAX_NIBBLES];
        for (j, &Position { class, .. }) in first(&positions, len).iter().enumerate() {
            let chance = if class == all { 1.0 } else { text.of(class) };
            for phase in 0..PHASES {
                if let Some(nibble) = chances.get_mut(((phase + j) * bits) / 4) {
                    nibble.0[phase] *= chance;
                }
            }
        }
        let nibbles = ((len + PHASES - 1) * bits).div_ceil(4).min(MAX_NIBBLES);
        Some(Self {
            classes: positions.map(|position| position.class),
            len,
            bits,
            chances,
            nibbles,
        })
    }

    /// The chance that `nibble` is clean.
    #[inline]
    pub fn chance(&self, nibble: usize) -> ByPhase {
        self.chances.get(nibble).copied().unwrap_or(ByPhase::CERTAIN)
    }

    /// For each value of `nibble`, the phases at which it is clean. Its first symbol is its lowest.
    pub fn table(&self, nibble: usize) -> [u8; 16] {
        let mut table = [u8::MAX; 16];
        for shift in (0..4).step_by(self.bits.max(1)) {
            let symbol = (4 * nibble + shift) >> self.bits.trailing_zeros();
            // For each symbol that might stand here, the phases at which it matches.
            let mut matches = [0; 16];
            for phase in 0..PHASES {
                let position = first(&self.classes, self.len).get(symbol.wrapping_sub(phase));
                let class = position.copied().unwrap_or(u16::MAX);
                for (value, phases) in matches.iter_mut().enumerate() {
                    *phases |= u8::from(class & 1 << value != 0) << phase;
                }
            }
            for (value, entry) in table.iter_mut().enumerate() {
                *entry &= matches[(value >> shift & ((1 << self.bits) - 1)) % 16];
            }
        }
        table
    }
}

/// The chance that a window has at least `clean` clean groups, if each is clean with its chance.
pub(super) fn survival(groups: impl Iterator<Item = ByPhase>, clean: usize) -> f32 {
    let mut at_least = [[0.0; PHASES]; MAX_CLEAN];
    let at_least = at_least.get_mut(..clean).assured();
    for ByPhase(group) in groups {
        let mut one_fewer = [1.0; PHASES];
        for chance in &mut *at_least {
            let next = from_fn(|p| chance[p] + (one_fewer[p] - chance[p]) * group[p]);
            one_fewer = core::mem::replace(chance, next.map(|p: f32| p.max(NEGLIGIBLE)));
        }
    }
    at_least.last().map_or(1.0, |&chances| ByPhase(chances).mean())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Format, Query, Seq};

    /// The pattern 1 2 3 0 1, in 2 bits.
    fn pattern() -> Pattern {
        let symbols = Seq::new(Format::new(2).unwrap(), &[0b00_11_10_01, 0b01], 5).unwrap();
        let query = &Query::equal(symbols);
        Pattern::new(&Request { query, backend: Backend::Avx2, once: None, to_beat: 1.0 }).unwrap()
    }

    #[test]
    fn a_nibble_is_clean_where_it_matches_or_lies_outside_the_window() {
        // Nibble 1 has the unit's symbols 2 and 3. Windows from phase 4 on start after them.
        let table = pattern().table(1);
        assert_eq!(table[0b00_11], 0b1111_0001);
        assert_eq!(table[0b10_01], 0b1111_0100);
        assert_eq!(table[0b01_00], 0b1111_1000);
    }

    #[test]
    fn a_chance_is_the_share_of_its_table() {
        let pattern = pattern();
        assert_eq!(pattern.nibbles, 6);
        for nibble in 0..8 {
            let clean: u32 = pattern.table(nibble).iter().map(|entry| entry.count_ones()).sum();
            assert_eq!(pattern.chance(nibble).mean(), clean as f32 / 128.0);
        }
    }

    #[test]
    fn survival_is_binomial() {
        let three = || [ByPhase([0.5; PHASES]); 3].into_iter();
        assert_eq!([1, 2, 3].map(|clean| survival(three(), clean)), [0.875, 0.5, 0.125]);
    }
}
