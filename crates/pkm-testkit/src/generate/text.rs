//! Texts: noise, silence, repeats and signals, one after the other.

use crate::case::{Alphabet, Symbols};
use crate::dice::Dice;

#[derive(Clone)]
enum Texture {
    /// Every value is as likely.
    Noise,
    /// Only the source's favourites.
    Favourites,
    /// A unit over and over, with another symbol once in so many. A unit of one is silence.
    Repeat { unit: Vec<i64>, flaw_every: u64 },
    /// A random walk, as sampled signals are.
    Walk { step: i64 },
}

/// What the text and the patterns of one case are made of.
pub(super) struct Source {
    pub alphabet: Alphabet,
    /// A few values at the ends of the range or a bit apart, where comparisons go wrong.
    favourites: Vec<i64>,
    textures: Vec<Texture>,
}

impl Source {
    pub fn draw(alphabet: Alphabet, dice: &mut Dice) -> Self {
        let mut source = Self { alphabet, favourites: Vec::new(), textures: Vec::new() };
        let any = source.any(dice);
        for _ in 0..dice.within(2..=5) {
            let near = alphabet.wrap(any ^ 1 << dice.below(alphabet.bits.into()));
            let (min, max, minus_one) = (alphabet.min(), alphabet.max(), alphabet.wrap(-1));
            source.favourites.push(dice.pick(&[min, max, 0, minus_one, any, any, near, near]));
        }
        source.textures = (0..dice.within(1..=3)).map(|_| source.texture(dice)).collect();
        source
    }

    /// Leaves one texture: a short unit over and over, without a flaw.
    pub fn only_repeat(&mut self, dice: &mut Dice) {
        let unit = (0..dice.pick(&[1, 1, 2, 3])).map(|_| self.any(dice)).collect();
        self.textures = vec![Texture::Repeat { unit, flaw_every: u64::MAX }];
    }

    fn texture(&self, dice: &mut Dice) -> Texture {
        let flaw_every = dice.pick(&[8, 40, 1000, u64::MAX]);
        match dice.below(10) {
            0 => Texture::Favourites,
            1 => Texture::Repeat { unit: vec![self.favourite(dice)], flaw_every },
            2 => {
                let (period, dice) = (dice.size(2..=130), &mut dice.fork());
                Texture::Repeat { unit: (0..period).map(|_| self.any(dice)).collect(), flaw_every }
            }
            3 => Texture::Walk { step: 1 << dice.below(self.alphabet.bits.div_ceil(2).into()) },
            _ => Texture::Noise,
        }
    }

    pub fn any(&self, dice: &mut Dice) -> i64 {
        self.alphabet.min() + dice.below(self.alphabet.size() as u64) as i64
    }

    pub fn favourite(&self, dice: &mut Dice) -> i64 {
        dice.pick(&self.favourites)
    }

    /// `len` values of one texture.
    pub fn run(&self, len: usize, dice: &mut Dice) -> Vec<i64> {
        let texture = &self.textures[dice.within(0..=self.textures.len() - 1)];
        let mut level = self.favourite(dice);
        let dice = &mut dice.fork();
        let value = |index: usize| match texture {
            Texture::Favourites => self.favourite(dice),
            Texture::Repeat { unit, flaw_every } if !dice.one_in(*flaw_every) => {
                unit[index % unit.len()]
            }
            Texture::Walk { step } => {
                level += dice.below(2 * *step as u64 + 1) as i64 - step;
                level = level.clamp(self.alphabet.min(), self.alphabet.max());
                level
            }
            _ => self.any(dice),
        };
        (0..len).map(value).collect()
    }

    pub fn text(&self, len: usize, dice: &mut Dice) -> Symbols {
        let mut values = Vec::with_capacity(len);
        for _ in 0..dice.below(5) {
            values.extend(self.run(dice.within(0..=(len - values.len()) / 2), dice));
        }
        values.extend(self.run(len - values.len(), dice));
        let unknown = dice.one_in(3).then(|| marks(len, dice));
        lay_out(Symbols { unknown, ..Symbols::new(values) }, dice)
    }
}

/// Picks a bit order and an offset.
pub(super) fn lay_out(symbols: Symbols, dice: &mut Dice) -> Symbols {
    Symbols {
        msb_first: dice.one_in(2),
        offset: if dice.one_in(2) { dice.size(0..=5000) } else { 0 },
        skew: if dice.one_in(8) { dice.within(1..=7) } else { 0 },
        ..symbols
    }
}

/// Flags for `len` positions: none, a few, many, long runs, or some at either end.
pub(super) fn marks(len: usize, dice: &mut Dice) -> Vec<bool> {
    let mut marks = vec![false; len];
    let style = dice.below(6);
    let dice = &mut dice.fork();
    match style {
        0 => marks[..dice.size(0..=len.min(8))].fill(true),
        1 => marks[len - dice.size(0..=len.min(8))..].fill(true),
        2 => {
            for _ in 0..dice.within(1..=3) {
                let start = dice.within(0..=len);
                marks[start..][..dice.size(0..=len - start)].fill(true);
            }
        }
        _ => {
            let every = dice.size(2..=len + 2) as u64;
            marks.fill_with(|| dice.one_in(every));
        }
    }
    marks
}
