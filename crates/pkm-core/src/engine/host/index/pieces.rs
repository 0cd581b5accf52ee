//! Cuts one pattern into pieces, and lists the grams that each piece lets through.

use bytemuck::Zeroable;

use super::{Check, REACH, RUN, field_bits};
use crate::Query;
use crate::query::class::Class;
use crate::slices::{first, from};

/// The most entries that one query may have.
pub(super) const MAX_ENTRIES: usize = 1024;
/// The most mismatches that one piece may be allowed.
const MAX_ALLOWANCE: usize = 3;

/// The length of a gram, and the distance between probes.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub gram: usize,
    pub stride: usize,
}

impl Shape {
    fn piece(self) -> usize {
        self.gram + self.stride - 1
    }
}

/// Pieces that follow each other from position `start` on.
#[derive(Clone, Copy)]
pub(super) struct Cover {
    start: usize,
    pieces: usize,
    pub entries: usize,
}

#[derive(Clone, Copy, Default)]
struct Site {
    /// The one symbol that matches, if `size` is 1.
    symbol: u32,
    size: u16,
    strict: bool,
}

/// The part of a pattern that pieces may cover.
pub(super) struct Pattern<'q> {
    pub query: Query<'q>,
    sites: [Site; REACH],
    len: usize,
    /// The `k + 1` mismatches that a window must have to be no match.
    fatal: usize,
}

impl<'q> Pattern<'q> {
    pub fn new(query: Query<'q>) -> Self {
        let field = field_bits(query.format());
        let len = query.len().min(REACH).min((8 * REACH) >> field.trailing_zeros());
        let mut sites = [Site::default(); REACH];
        for (j, site) in sites.iter_mut().enumerate().take(len) {
            let rule = query.rule(j);
            let class = Class::new(&query, &rule);
            *site = Site { symbol: class.last, size: class.size, strict: rule.strict };
        }
        Self { query, sites, len, fatal: query.len().min(query.k as usize) + 1 }
    }

    /// The symbols of the positions that accept just one.
    pub fn symbols(&self) -> impl Iterator<Item = u32> {
        first(&self.sites, self.len).iter().filter(|site| site.size == 1).map(|site| site.symbol)
    }

    pub fn check(&self) -> Check {
        let field = field_bits(self.query.format());
        let Some(spare) = 9_usize.checked_sub(self.fatal) else { return Check::zeroed() };
        let mut check = Check { symbols: 0, cares: ((1 << spare) - 1) << RUN };
        for (site, shift) in first(&self.sites, self.len).iter().zip((0..).map(|j| j * field)) {
            if site.size == 1 && shift + field <= RUN {
                check.symbols |= u64::from(site.symbol) << shift;
                check.cares |= 1 << (shift + field - 1);
            }
        }
        check
    }

    /// The cover with the fewest entries, if they are few enough. More pieces mean fewer entries,
    /// unless positions are strict or degenerate, which they mostly are at one end.
    pub fn cover(&self, shape: Shape) -> Option<Cover> {
        let most = self.len.checked_div(shape.piece())?.min(self.fatal);
        let mut best: Option<Cover> = None;
        // One piece is the better only if most of it is strict.
        let strict = first(&self.sites, self.len).iter().filter(|site| site.strict).count();
        let choices = if 2 * strict >= shape.gram { 2 } else { 1 };
        for pieces in [most, 1].into_iter().take(most.min(choices)) {
            let slack = self.len - pieces * shape.piece();
            for start in [0, slack].into_iter().take(slack.min(1) + 1) {
                let mut cover = Cover { start, pieces, entries: 0 };
                let sizes = self.grams(shape, cover).map(|(at, e)| self.count(at, shape.gram, e));
                cover.entries = sizes.fold(0, usize::saturating_add);
                if cover.entries <= best.map_or(MAX_ENTRIES, |best| best.entries) {
                    best = Some(cover);
                }
            }
        }
        best
    }

    /// Calls `emit` with each gram that `cover` lets through, and its offset in bits of fields.
    pub fn list(&self, shape: Shape, cover: Cover, emit: &mut impl FnMut(u64, usize)) {
        let field = field_bits(self.query.format());
        for (at, allowance) in self.grams(shape, cover) {
            let sites = first(from(&self.sites, at), shape.gram);
            let gram =
                sites.iter().rev().fold(0, |gram, site| gram << field | u64::from(site.symbol));
            let plain = sites.iter().rposition(|site| site.size != 1).map_or(0, |last| last + 1);
            let variants = Variants { query: &self.query, sites, at, field, plain };
            variants.list(gram, 0, allowance, &mut |gram| emit(gram, at * field));
        }
    }

    /// The offset of each gram of `cover`, and the mismatches that it is allowed.
    fn grams(&self, shape: Shape, cover: Cover) -> impl Iterator<Item = (usize, usize)> {
        let fatal = self.fatal;
        (0..cover.pieces).flat_map(move |piece| {
            let allowance = (fatal + piece) / cover.pieces.max(1) - 1;
            let at = cover.start + piece * shape.piece();
            (at..at + shape.stride).map(move |at| (at, allowance))
        })
    }

    /// How many strings have at most `allowance` mismatches in the `len` positions from `at`.
    fn count(&self, at: usize, len: usize, allowance: usize) -> usize {
        let sites = first(from(&self.sites, at), len);
        let too_many = allowance > MAX_ALLOWANCE && sites.iter().any(|site| !site.strict);
        if too_many || sites.iter().any(|site| [0, Class::MANY].contains(&site.size)) {
            return usize::MAX;
        }
        // Counts stop growing once they are too large, so that none overflows.
        let large = MAX_ENTRIES as u64 + 1;
        let mut exactly = [0; MAX_ALLOWANCE + 1];
        exactly[0] = 1;
        for site in sites {
            let inside = u64::from(site.size);
            let outside =
                if site.strict { 0 } else { u64::from(self.query.format().max()) + 1 - inside };
            let mut fewer = 0;
            for count in exactly.iter_mut().take(allowance + 1) {
                (fewer, *count) = (*count, (*count * inside + fewer * outside).min(large));
            }
        }
        exactly.iter().sum::<u64>() as usize
    }
}

/// The strings near one gram of a pattern.
struct Variants<'a> {
    query: &'a Query<'a>,
    sites: &'a [Site],
    /// The gram's offset in the pattern.
    at: usize,
    field: usize,
    /// From here on, each position accepts just one symbol.
    plain: usize,
}

impl Variants<'_> {
    /// Lists the variants of `gram` from position `next` on, with at most `allowance` mismatches.
    fn list(&self, gram: u64, next: usize, allowance: usize, emit: &mut impl FnMut(u64)) {
        let format = self.query.format();
        for (j, site) in self.sites.iter().enumerate().skip(next) {
            let may_miss = allowance > 0 && !site.strict;
            if site.size == 1 && !may_miss {
                continue;
            }
            let shift = j * self.field;
            let with = |symbol: u32| gram ^ u64::from(site.symbol ^ symbol) << shift;
            if site.size == 1 {
                for symbol in (0..format.max()).map(|change| site.symbol ^ (change + 1)) {
                    if allowance == 1 && j >= self.plain {
                        emit(with(symbol));
                    } else {
                        self.list(with(symbol), j + 1, allowance - 1, emit);
                    }
                }
                continue;
            }
            let rule = self.query.rule(self.at + j);
            for symbol in 0..=format.max() {
                if Class::has(self.query, &rule, symbol) {
                    self.list(with(symbol), j + 1, allowance, emit);
                } else if may_miss {
                    self.list(with(symbol), j + 1, allowance - 1, emit);
                }
            }
            return;
        }
        emit(gram);
    }
}
