//! A query as the index sees it, and the grams that a piece of it lets through.

use crate::packed::format::Format;
use crate::query::class::Class;
use crate::query::{Model, Query};
use crate::slices::{first, from, from_mut};

/// Pieces lie in this many first symbols of a pattern, and this many first bytes of its fields.
pub(super) const REACH: usize = 128;
/// The most symbols in a gram.
pub(super) const MOST_GRAM_SYMBOLS: usize = 28;
/// The most entries that one query may have. They must fit its share of `PKM_SEARCHER_SIZE`.
pub(super) const MOST_ENTRIES: usize = 1400;
/// The most mismatches that one piece may be allowed.
const MOST_ALLOWED: usize = 3;

/// The bits of the field that holds a symbol.
#[inline]
pub(super) fn field_bits(format: Format) -> usize {
    format.width().next_power_of_two()
}

/// The [`REACH`] in symbols of this format.
#[inline]
pub(super) fn reach(format: Format) -> usize {
    REACH.min((8 * REACH) >> field_bits(format).trailing_zeros())
}

/// The mismatches that piece number `piece` of `pieces` is allowed, if a match may have `k`. The
/// later pieces get what does not divide. There must be at most `k + 1`.
pub(super) fn allowance(k: usize, piece: usize, pieces: usize) -> usize {
    ((k + 1 + piece) / pieces.max(1)).saturating_sub(1)
}

/// How many strings of `len` symbols are within `allowance` mismatches of one, if a position has
/// `others` ways to mismatch. Like every count of grams, it stops somewhere above [`MOST_ENTRIES`].
pub(super) fn neighbours(len: usize, allowance: usize, others: u32) -> usize {
    let (mut exactly, mut total) = (1, 1);
    for used in 0..allowance.min(len) {
        exactly = exactly * (len - used) as u64 * u64::from(others) / (used as u64 + 1);
        total += exactly;
        if total > MOST_ENTRIES as u64 || used == MOST_ALLOWED {
            return MOST_ENTRIES + 1;
        }
    }
    total as usize
}

/// The positions of a pattern that one gram covers, and the mismatches that it may have there.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub at: usize,
    pub len: usize,
    pub allowance: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Site {
    /// A symbol that matches, unless there is none or they are [`Class::MANY`].
    pub symbol: u32,
    /// How many symbols match.
    pub size: u16,
    pub strict: bool,
}

/// The site for each class of 2-bit symbols.
const BASES: [Site; 16] = {
    let (mut sites, mut class) = ([Site { symbol: 0, size: 0, strict: false }; 16], 1_usize);
    while class < 16 {
        (sites[class].symbol, sites[class].size) = (class.ilog2(), class.count_ones() as u16);
        class += 1;
    }
    sites
};

/// The part of a pattern that pieces may cover.
pub(super) struct Pattern<'a> {
    pub query: Query<'a>,
    /// A gram may run over the end, where any symbol matches.
    sites: [Site; REACH + MOST_GRAM_SYMBOLS],
    len: usize,
    /// A bit for each position that is strict, or accepts other than one symbol.
    special: u128,
}

impl<'a> Pattern<'a> {
    /// One with no positions. It is large, so a loop reads each query into the same one.
    #[inline(always)]
    pub fn new() -> Self {
        let query = Query::classes(Format::BYTES, &[]);
        Self { query, sites: [Site::default(); _], len: 0, special: 0 }
    }

    #[inline(never)]
    pub fn read(&mut self, query: Query<'a>) -> &Self {
        let len = query.len().min(reach(query.format()));
        if (len, query.format()) != (self.len, self.query.format()) {
            let size = u16::try_from(query.format().max()).ok().filter(|&max| max < 256);
            let any = Site { size: size.map_or(Class::MANY, |max| max + 1), ..Site::default() };
            from_mut(&mut self.sites, len)
                .iter_mut()
                .take(MOST_GRAM_SYMBOLS)
                .for_each(|site| *site = any);
        }
        (self.query, self.len) = (query, len);
        let sites = self.sites.iter_mut().take(self.len);
        if query.is(Model::Classes)
            && query.format().width() == 2
            && query.wildcard.is_none()
            && !query.pattern.has_mask()
        {
            // Guides, of which there may be a million: this takes a quarter of the time.
            let strict = query.strict.unwrap_or(&[0; REACH]);
            for (site, (class, &strict)) in sites.zip(query.classes.iter().zip(strict)) {
                *site = Site { strict: strict != 0, ..BASES[usize::from(class % 16)] };
            }
        } else {
            for (j, site) in sites.enumerate() {
                let rule = query.rule(j);
                let class = Class::new(&query, &rule);
                *site = Site { symbol: class.last, size: class.size, strict: rule.strict };
            }
        }
        let add = |bits: u64, site: &Site| 2 * bits + u64::from((site.size != 1) | site.strict);
        let words = self.sites().chunks(64).map(|sites| sites.iter().rev().fold(0, add));
        self.special = words.rev().fold(0, |bits, word| bits << 64 | u128::from(word));
        self
    }

    #[inline]
    pub fn sites(&self) -> &[Site] {
        first(&self.sites, self.len)
    }

    /// Whether each position accepts one symbol, and none is strict.
    pub fn is_plain(&self) -> bool {
        self.special == 0
    }

    /// The most mismatches that a match can have.
    pub fn k(&self) -> usize {
        self.query.len().min(self.query.k as usize)
    }

    /// How many grams `piece` lets through.
    pub fn count(&self, Piece { at, len, allowance }: Piece) -> usize {
        const TOO_MANY: usize = MOST_ENTRIES + 1;

        let max = self.query.format().max();
        if self.special.wrapping_shr(at as u32) as u64 & ((1 << len) - 1) == 0 {
            let over = (at + len).saturating_sub(self.len);
            // 16 bits of anything are already too many.
            let anything = 1 << (over * self.query.format().width()).min(16);
            let fits = over == 0 || max < 256;
            return if fits {
                (neighbours(len - over, allowance, max) * anything).min(TOO_MANY)
            } else {
                TOO_MANY
            };
        }
        let sites = first(from(&self.sites, at), len);
        // An unknown symbol may match even an empty class, for which no gram could be listed.
        if allowance > MOST_ALLOWED && sites.iter().any(|site| !site.strict)
            || sites.iter().any(|site| [0, Class::MANY].contains(&site.size))
        {
            return TOO_MANY;
        }
        let mut exactly = [0; MOST_ALLOWED + 1];
        exactly[0] = 1;
        for site in sites {
            let inside = u64::from(site.size);
            let outside = if site.strict { 0 } else { u64::from(max) + 1 - inside };
            let mut fewer = 0;
            for count in exactly.iter_mut().take(allowance + 1) {
                (fewer, *count) =
                    (*count, (*count * inside + fewer * outside).min(TOO_MANY as u64));
            }
        }
        exactly.iter().sum::<u64>() as usize
    }

    /// One of the grams that match `piece`.
    #[inline]
    pub fn gram(&self, piece: Piece) -> u64 {
        let (sites, field) =
            (first(from(&self.sites, piece.at), piece.len), field_bits(self.query.format()));
        sites.iter().rev().fold(0, |gram, site| gram << field | u64::from(site.symbol))
    }

    /// Calls `emit` with each gram that `piece` lets through, and its number of mismatches.
    #[inline]
    pub fn list(&self, piece: Piece, emit: &mut impl FnMut(u64, usize)) {
        let (sites, field) =
            (first(from(&self.sites, piece.at), piece.len), field_bits(self.query.format()));
        let plain = sites.iter().rposition(|site| site.size != 1).map_or(0, |last| last + 1);
        Variants { pattern: self, sites, piece, field, plain }.list(self.gram(piece), 0, 0, emit);
    }
}

/// The strings near one piece of a pattern.
struct Variants<'a> {
    pattern: &'a Pattern<'a>,
    sites: &'a [Site],
    piece: Piece,
    field: usize,
    /// From here on, each position accepts just one symbol.
    plain: usize,
}

impl Variants<'_> {
    /// Lists the variants of `gram` from position `next` on. It has `used` mismatches before that.
    fn list(&self, gram: u64, next: usize, used: usize, emit: &mut impl FnMut(u64, usize)) {
        let (query, max) = (&self.pattern.query, self.pattern.query.format().max());
        for (j, site) in self.sites.iter().enumerate().skip(next) {
            let may_miss = used < self.piece.allowance && !site.strict;
            let shift = j * self.field;
            if site.size == 1 {
                if !may_miss {
                    continue;
                }
                let is_last = used + 1 == self.piece.allowance && j >= self.plain;
                for changed in (0..max).map(|change| gram ^ u64::from(change + 1) << shift) {
                    if is_last {
                        emit(changed, used + 1);
                    } else {
                        self.list(changed, j + 1, used + 1, emit);
                    }
                }
                continue;
            }
            let rule =
                Some(self.piece.at + j).filter(|&j| j < self.pattern.len).map(|j| query.rule(j));
            for symbol in 0..=max {
                let misses = rule.is_some_and(|rule| !Class::has(query, &rule, symbol));
                if may_miss || !misses {
                    let changed = gram ^ u64::from(site.symbol ^ symbol) << shift;
                    self.list(changed, j + 1, used + usize::from(misses), emit);
                }
            }
            return;
        }
        emit(gram, used);
    }
}

#[cfg(test)]
mod tests {
    use pkm_testkit::Dice;

    use super::*;

    #[test]
    fn some_piece_keeps_to_its_allowance() {
        for (k, pieces) in (0..12).flat_map(|k| (1..=k + 1).map(move |pieces| (k, pieces))) {
            let to_spoil_all = (0..pieces).map(|piece| allowance(k, piece, pieces) + 1);
            assert_eq!(to_spoil_all.sum::<usize>(), k + 1);
        }
    }

    #[test]
    fn a_piece_lists_and_counts_the_grams_within_its_allowance() {
        let dice = &mut Dice::new(0);
        for _ in 0..300 {
            let classes = [(); 8].map(|()| dice.pick(&[1, 2, 4, 8, 1, 2, 4, 8, 5, 7, 15]));
            let strict = [(); 8].map(|()| u8::from(dice.one_in(6)));
            let query = Query::classes(Format::new(2).unwrap(), &classes).strict(&strict);
            // It may run over the end.
            let piece = Piece { at: dice.within(0..=5), len: 5, allowance: dice.within(0..=3) };

            let score = |gram: u64| {
                let misses = |j: &usize| classes[*j] >> (gram >> (2 * (j - piece.at)) & 3) & 1 == 0;
                let missed = (piece.at..classes.len()).take(piece.len).filter(misses);
                let used = missed.clone().count();
                let is_near = used <= piece.allowance && missed.clone().all(|j| strict[j] == 0);
                is_near.then_some((gram, used))
            };
            let expected: Vec<_> = (0..1 << (2 * piece.len)).filter_map(score).collect();

            let (mut pattern, mut listed) = (Pattern::new(), Vec::new());
            pattern.read(query).list(piece, &mut |gram, used| listed.push((gram, used)));
            listed.sort_unstable();
            assert_eq!(listed, expected);
            assert_eq!(pattern.count(piece), expected.len());
        }
    }
}
