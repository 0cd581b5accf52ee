//! What the lookup method asks of a word.

use super::word::Word;
use crate::slices::from;

/// A word seen as a row of bytes.
pub(crate) trait Shuffle: Word {
    /// Replaces each byte, which is under 16, by that entry of `table`.
    fn lookup(self, table: &[u8; 16]) -> Self;

    /// Moves each byte one place towards the start. The last comes out as anything under 16.
    fn next_byte(self) -> Self;

    /// The even bytes and the odd bytes of this word and the `next`.
    fn unzip(self, next: Self) -> (Self, Self);

    /// Deals out the bytes of `N` words, which follow each other: word `s` gets bytes `s`, `N + s`,
    /// `2 * N + s` and so on. `N` is 1, 2, 4 or 8.
    #[inline(always)]
    fn deal<const N: usize>(mut words: [Self; N]) -> [Self; N] {
        for _ in 0..N.ilog2() {
            let before = words;
            for i in 0..N / 2 {
                (words[i], words[N / 2 + i]) = before[2 * i].unzip(before[2 * i + 1]);
            }
        }
        words
    }

    /// As [`deal`](Self::deal), for the `BYTES` records of `SIZE` bytes that start `bytes`: word `s`
    /// gets byte `s` of each. `N` is the next power of two, and `bytes` has that many words. Words from
    /// `SIZE` on come out as anything.
    #[inline(always)]
    fn deal_records<const SIZE: usize, const N: usize>(bytes: &[u8]) -> [Self; N] {
        let padded = const {
            let (mut order, mut i) = ([0; 16], 0);
            while i < 16 {
                order[i] = (i / N * SIZE + i % N) as u8;
                i += 1;
            }
            order
        };
        let mut words = [Self::splat(0); N];
        for (i, word) in words.iter_mut().enumerate() {
            let bytes = from(bytes, i * Self::BYTES / N * SIZE);
            *word = if SIZE == N {
                Self::read(bytes)
            } else {
                Self::gather(bytes, 16 / N * SIZE, padded)
            };
        }
        Self::deal(words)
    }
}
