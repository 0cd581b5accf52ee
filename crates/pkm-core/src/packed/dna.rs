//! DNA as letters: packing it to 2 bits, and turning IUPAC patterns into classes.
//!
//! Letters may have either case, and U stands for T.

use crate::isa::{self, Kernel, Word};
use crate::{Backend, BitOrder, Error, Format, Refusal, Seq};

/// Which base each 2-bit symbol stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Code {
    /// A, C, G, T are 0 to 3.
    #[default]
    Acgt,
    /// T, C, A, G are 0 to 3, as in UCSC .2bit files, which are also [`BitOrder::MsbFirst`].
    Ucsc,
}

/// Which strand a pattern should find.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strand {
    /// The pattern as written.
    #[default]
    Forward,
    /// Its reverse complement.
    Reverse,
}

/// The format of packed DNA.
pub const fn format(order: BitOrder) -> Format {
    Format::clamped(2).with_order(order)
}

/// Writes one class per letter of `iupac` to the start of `out`, for
/// [`Query::classes`](crate::Query::classes).
///
/// ```
/// use pkm_core::dna::{self, Code, Strand};
///
/// // Bits 0 to 3 of a class stand for A, C, G and T. The reverse complement of AY is RT.
/// let mut classes = [0; 2];
/// dna::classes(b"AY", Code::Acgt, Strand::Reverse, &mut classes)?;
/// assert_eq!(classes, [0b0101, 0b1000]);
/// # Ok::<(), pkm_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::Letter`], with its index; [`Error::TooSmall`] if `out` is shorter than `iupac`.
pub fn classes(iupac: &[u8], code: Code, strand: Strand, out: &mut [u8]) -> Result<(), Refusal> {
    let out = out.get_mut(..iupac.len()).ok_or(Error::TooSmall)?;
    let mut places = out.iter_mut();
    for (index, &letter) in iupac.iter().enumerate() {
        let set = bases(letter).ok_or(Error::Letter.at(index))?;
        let (place, set) = match strand {
            Strand::Forward => (places.next(), set),
            Strand::Reverse => (places.next_back(), set.reverse_bits() >> 4),
        };
        *place.ok_or(Error::TooSmall)? = recode(set, code);
    }
    Ok(())
}

/// Packs `letters` into `data`, four to a byte. N and the other ambiguity codes are stored as
/// symbol 0 and marked in `unknown`, eight to a byte. Both end in zero bits.
///
/// The view that is returned has a mask only if some letter is ambiguous.
///
/// ```
/// use pkm_core::dna::{self, Code, Strand};
/// use pkm_core::{BitOrder, Options, Query, Searcher};
///
/// let (mut data, mut unknown) = ([0; 3], [0; 2]);
/// let order = BitOrder::LsbFirst;
/// let text = dna::pack(b"ttgacctgaNc", Code::Acgt, order, &mut data, Some(&mut unknown))?;
///
/// let mut primer = [0; 4];
/// dna::classes(b"TGAY", Code::Acgt, Strand::Forward, &mut primer)?;
/// let queries = [Query::classes(text.format(), &primer).k(1)];
/// let mut memory = vec![0; Searcher::words(&queries, Options::default())?];
/// let searcher = Searcher::new(&mut memory, &queries, Options::default())?;
/// let found = searcher.matches(&text)?.map(|hit| (hit.position, hit.mismatches));
/// assert!(found.eq([(1, 0), (6, 1)]));
/// # Ok::<(), pkm_core::Error>(())
/// ```
///
/// # Errors
/// [`Error::Letter`], or [`Error::Ambiguous`] if there is no `unknown`, each with its index;
/// [`Error::TooSmall`] if a buffer is.
pub fn pack<'a>(
    letters: &[u8],
    code: Code,
    order: BitOrder,
    data: &'a mut [u8],
    unknown: Option<&'a mut [u8]>,
) -> Result<Seq<'a>, Refusal> {
    let len = letters.len();
    let data = data.get_mut(..len.div_ceil(4)).ok_or(Error::TooSmall)?;
    let mut mask =
        unknown.map(|mask| mask.get_mut(..len.div_ceil(8)).ok_or(Error::TooSmall)).transpose()?;
    let packer = Packer::new(code, order, mask.is_some());
    let job = Job { packer, letters, data, mask: mask.as_deref_mut().unwrap_or_default() };
    let backend = isa::resolve(Backend::Auto).unwrap_or(Backend::Portable);
    let ambiguous = isa::dispatch(backend, job)?;
    let seq = Seq::new(format(order), data, len)?;
    Ok(match mask {
        Some(mask) if ambiguous => seq.with_unknown(mask, 0)?,
        _ => seq,
    })
}

/// Letters that are packed at a time.
const GROUP: usize = if cfg!(target_os = "none") { 8 } else { 128 };

/// One call of [`pack`]. Its loops have no branch and no table, so the compiler vectorises them
/// for whichever instruction set runs the kernel. The result says whether a letter was ambiguous.
struct Job<'a> {
    packer: Packer,
    letters: &'a [u8],
    data: &'a mut [u8],
    /// Empty if there is none.
    mask: &'a mut [u8],
}

impl Kernel for Job<'_> {
    type Output = Result<bool, Refusal>;

    #[inline(always)]
    fn run<W: Word>(self) -> Self::Output {
        let Self { mut packer, letters, data, mask } = self;
        let (groups, tail) = letters.as_chunks::<GROUP>();
        let mut masks = mask.as_chunks_mut().0.iter_mut();
        let mut spare = [0; GROUP / 8];
        for (group, data) in groups.iter().zip(data.as_chunks_mut().0) {
            packer.group(group, data, masks.next().unwrap_or(&mut spare))?;
        }
        if !tail.is_empty() {
            let done = letters.len() - tail.len();
            let (mut group, mut packed) = ([packer.zero; GROUP], [0; GROUP / 4]);
            copy(&mut group, tail);
            packer.group(&group, &mut packed, &mut spare)?;
            copy(data.get_mut(done / 4..).unwrap_or_default(), &packed);
            copy(mask.get_mut(done / 8..).unwrap_or_default(), &spare);
        }
        Ok(packer.ambiguous)
    }
}

/// Packs one group after another. The code and the bit order are numbers here, so that one loop
/// serves them all.
struct Packer {
    /// Multiplying by this gathers the low two bits of four bytes in the top byte.
    gather: u32,
    /// Bits 2 and 1 of a letter tell the bases apart: A 00, C 01, T 10, G 11. `Acgt` flips the
    /// low bit where the high one is set, and `Ucsc` the high bit where the low one is clear.
    flip_low: u8,
    flip_high: u8,
    /// The letter of symbol 0.
    zero: u8,
    order: BitOrder,
    has_mask: bool,
    ambiguous: bool,
    done: usize,
}

impl Packer {
    #[inline]
    fn new(code: Code, order: BitOrder, has_mask: bool) -> Self {
        let gather = match order {
            BitOrder::LsbFirst => 1 << 24 | 1 << 18 | 1 << 12 | 1 << 6,
            BitOrder::MsbFirst => 1 << 30 | 1 << 20 | 1 << 10 | 1,
        };
        let (flip_low, flip_high, zero) = match code {
            Code::Acgt => (0x55, 0, b'A'),
            Code::Ucsc => (0, 0xAA, b'T'),
        };
        Self { gather, flip_low, flip_high, zero, order, has_mask, ambiguous: false, done: 0 }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn group(
        &mut self,
        letters: &[u8; GROUP],
        data: &mut [u8; GROUP / 4],
        mask: &mut [u8; GROUP / 8],
    ) -> Result<(), Refusal> {
        let mut known = *letters;
        *mask = [0; GROUP / 8];
        if !all(letters, is_base) {
            self.check(letters)?;
            self.ambiguous = true;
            self.mark(letters, mask);
            for letter in &mut known {
                *letter = if is_base(*letter) { *letter } else { self.zero };
            }
        }
        for (four, byte) in known.as_chunks().0.iter().zip(data) {
            let pairs = u32::from_le_bytes(*four) >> 1 & 0x0303_0303;
            let x = (pairs.wrapping_mul(self.gather) >> 24) as u8;
            *byte = x ^ (x >> 1 & self.flip_low) ^ (!x << 1 & self.flip_high);
        }
        self.done += GROUP;
        Ok(())
    }

    /// Refuses the first letter that cannot be marked as unknown.
    #[inline(always)]
    fn check(&self, letters: &[u8; GROUP]) -> Result<(), Refusal> {
        // Genomes have runs of millions of N.
        if GROUP > 8 && self.has_mask && all(letters, |x| is_base(x) | (x | 0x20 == b'n')) {
            return Ok(());
        }
        for (index, &letter) in (self.done..).zip(letters) {
            if !bases(letter).ok_or(Error::Letter.at(index))?.is_power_of_two() && !self.has_mask {
                return Err(Error::Ambiguous.at(index));
            }
        }
        Ok(())
    }

    /// Sets a bit for each letter that is no single base.
    #[inline(always)]
    fn mark(&self, letters: &[u8; GROUP], mask: &mut [u8; GROUP / 8]) {
        let mut flags = *letters;
        for flag in &mut flags {
            *flag = u8::from(!is_base(*flag));
        }
        // As `gather`, for the low bit of eight bytes: those of the second word lie four further.
        let (gather, first, second) = match self.order {
            BitOrder::LsbFirst => (1 << 24 | 1 << 17 | 1 << 10 | 1 << 3, 0, 4),
            BitOrder::MsbFirst => (1 << 27 | 1 << 18 | 1 << 9 | 1, 4, 0),
        };
        for (&[a, b], byte) in flags.as_chunks().0.as_chunks().0.iter().zip(mask) {
            let both = u32::from_le_bytes(a) << first | u32::from_le_bytes(b) << second;
            *byte = (both.wrapping_mul(gather) >> 24) as u8;
        }
    }
}

/// Whether `letter` is A, C, G, T or U.
#[inline(always)]
fn is_base(letter: u8) -> bool {
    (letter | 0x22 == b'c') | (letter | 0x20 == b'g') | (letter | 0x21 == b'u')
}

/// [`Iterator::all`] without the early exit, which would keep it from vectorising.
#[inline(always)]
fn all(letters: &[u8; GROUP], test: impl Fn(u8) -> bool) -> bool {
    letters.iter().fold(0, |failed, &letter| failed | u8::from(!test(letter))) == 0
}

/// Copies as much as both slices hold.
#[inline(always)]
fn copy(to: &mut [u8], from: &[u8]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
}

/// The bases that a letter stands for, as bits 0 to 3 for A, C, G, T.
#[inline]
fn bases(letter: u8) -> Option<u8> {
    //                      A  B   C  D   E  F  G  H   I  J  K   L  M  N   O  P  Q  R  S  T  U  V  W  X  Y
    const SETS: [u8; 25] =
        [1, 14, 2, 13, 0, 0, 4, 11, 0, 0, 12, 0, 3, 15, 0, 0, 0, 5, 6, 8, 8, 7, 9, 0, 10];
    SETS.get(usize::from((letter | 0x20).wrapping_sub(b'a'))).copied().filter(|&set| set != 0)
}

/// A set of bases as a class of symbols.
fn recode(set: u8, code: Code) -> u8 {
    match code {
        Code::Acgt => set,
        Code::Ucsc => set >> 3 | set & 2 | (set & 1) << 2 | (set & 4) << 1,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CODES: [(Code, &[u8]); 2] = [(Code::Acgt, b"ACGT"), (Code::Ucsc, b"TCAG")];
    const IUPAC: &str =
        "A:A C:C G:G T:T U:T R:AG Y:CT S:CG W:AT K:GT M:AC B:CGT D:AGT H:ACT V:ACG N:ACGT";

    fn meaning(letter: u8) -> Option<&'static [u8]> {
        let mut entries = IUPAC.split(' ').map(str::as_bytes);
        entries.find(|entry| entry[0] == letter.to_ascii_uppercase()).map(|entry| &entry[2..])
    }

    #[test]
    fn classes_follow_iupac_on_both_strands() {
        for (code, alphabet) in CODES {
            let symbol = |base: u8| alphabet.iter().position(|&b| b == base).unwrap();
            let mate = |base: u8| b"TGCA"[b"ACGT".iter().position(|&b| b == base).unwrap()];
            for letter in 0..=255 {
                let (mut forward, mut reverse) = ([0; 2], [0; 2]);
                let result = classes(&[b'A', letter], code, Strand::Forward, &mut forward);
                let Some(set) = meaning(letter) else {
                    assert_eq!(result, Err(Error::Letter.at(1)));
                    continue;
                };
                classes(&[b'A', letter], code, Strand::Reverse, &mut reverse).unwrap();
                assert_eq!(forward, [1 << symbol(b'A'), set.iter().map(|&b| 1 << symbol(b)).sum()]);
                let mates = set.iter().map(|&b| 1 << symbol(mate(b))).sum();
                assert_eq!(reverse, [mates, 1 << symbol(b'T')]);
            }
        }
    }

    #[test]
    fn pack_agrees_with_a_plain_loop_at_every_length() {
        let mut state = 1u32;
        let mut random = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            state as usize >> 16
        };
        let pools = [&b"ACGTUacgtu"[..], b"ACGTNn", b"N", b"ACGTURYSWKMBDHVNryswkmbdhv"];
        for (code, alphabet) in CODES {
            let symbol = |letter| alphabet.iter().position(|&b| meaning(letter) == Some(&[b]));
            let symbols: Vec<_> = (0..=u8::MAX).map(symbol).collect();
            for (len, pool) in (0..=2 * GROUP + 9).flat_map(|len| pools.map(|pool| (len, pool))) {
                let letters: Vec<u8> = (0..len).map(|_| pool[random() % pool.len()]).collect();
                for (order, flip) in [(BitOrder::LsbFirst, 0), (BitOrder::MsbFirst, 7)] {
                    let (mut data, mut mask) = (vec![0; len.div_ceil(4)], vec![0; len.div_ceil(8)]);
                    for (i, &letter) in letters.iter().enumerate() {
                        match symbols[usize::from(letter)] {
                            Some(symbol) => data[i / 4] |= (symbol as u8) << (2 * ((i ^ flip) % 4)),
                            None => mask[i / 8] |= 1 << ((i ^ flip) % 8),
                        }
                    }
                    let (mut got, mut marks) = ([0xEE; GROUP], [0xEE; GROUP]);
                    let seq = pack(&letters, code, order, &mut got, Some(&mut marks)).unwrap();
                    assert_eq!((seq.len(), seq.has_mask()), (len, mask.iter().any(|&b| b != 0)));
                    data.resize(GROUP, 0xEE);
                    mask.resize(GROUP, 0xEE);
                    assert_eq!((&got[..], &marks[..]), (&data[..], &mask[..]));
                }
            }
        }
    }

    #[test]
    fn pack_names_the_letter_at_fault() {
        for (at, letter) in [0, GROUP - 1, GROUP, 2 * GROUP + 2]
            .into_iter()
            .flat_map(|at| (0..=255).map(move |letter| (at, letter)))
        {
            let mut letters = [b'G'; 2 * GROUP + 3];
            letters[at] = letter;
            let refusal = |mask: Option<&mut [u8]>| {
                pack(&letters, Code::Acgt, BitOrder::LsbFirst, &mut [0; GROUP], mask).err()
            };
            let expected = match meaning(letter) {
                None => [Some(Error::Letter.at(at)); 2],
                Some([_]) => [None; 2],
                Some(_) => [None, Some(Error::Ambiguous.at(at))],
            };
            assert_eq!([refusal(Some(&mut [0; GROUP])), refusal(None)], expected);
        }
    }

    #[test]
    fn short_buffers_are_refused() {
        let small = Some(Error::TooSmall.into());
        let (code, order) = (Code::Acgt, BitOrder::LsbFirst);
        assert_eq!(pack(b"ACGTA", code, order, &mut [0], None).err(), small);
        assert_eq!(pack(b"ACGTA", code, order, &mut [0; 2], Some(&mut [])).err(), small);
        assert_eq!(classes(b"AC", code, Strand::Forward, &mut [0]).err(), small);
    }
}
