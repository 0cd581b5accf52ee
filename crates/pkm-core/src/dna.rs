//! DNA as letters: packing it to 2 bits, and turning IUPAC patterns into classes.
//!
//! Letters may have either case, and U stands for T.

use crate::{BitOrder, Error, Format, Refusal, Seq};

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
/// # Errors
/// [`Error::Letter`], with its index; [`Error::TooSmall`] if `out` is shorter than `iupac`.
pub fn classes(iupac: &[u8], code: Code, strand: Strand, out: &mut [u8]) -> Result<(), Refusal> {
    let out = out.get_mut(..iupac.len()).ok_or(Error::TooSmall)?;
    for (index, (&letter, class)) in iupac.iter().zip(out.iter_mut()).enumerate() {
        let mut set = bases(letter).ok_or(Error::Letter.at(index))?;
        if strand == Strand::Reverse {
            set = set.reverse_bits() >> 4;
        }
        *class = recode(set, code);
    }
    if strand == Strand::Reverse {
        out.reverse();
    }
    Ok(())
}

/// Packs `letters` into `data`, four to a byte. N and the other ambiguity codes are stored as
/// symbol 0 and marked in `unknown`, eight to a byte. Both end in zero bits.
///
/// The view that is returned has a mask only if some letter is ambiguous.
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
    let mut ambiguous = false;
    let mut done = 0;
    while done < len {
        let clean = pack_plain(
            letters.get(done..).unwrap_or_default(),
            code,
            order,
            data.get_mut(done / 4..).unwrap_or_default(),
        );
        if let Some(marks) =
            mask.as_mut().and_then(|mask| mask.get_mut(done / 8..(done + clean) / 8))
        {
            marks.fill(0);
        }
        done += clean;
        let group = letters.get(done..len.min(done + GROUP)).unwrap_or_default();
        for (index, &letter) in (done..).zip(group) {
            let set = recode(bases(letter).ok_or(Error::Letter.at(index))?, code);
            let known = set.is_power_of_two();
            put(data, index, 2, if known { set.trailing_zeros() as u8 } else { 0 }, order);
            match &mut mask {
                Some(mask) => put(mask, index, 1, u8::from(!known), order),
                None if known => {}
                None => return Err(Error::Ambiguous.at(index)),
            }
            ambiguous |= !known;
        }
        done += group.len();
    }
    let seq = Seq::new(format(order), data, len)?;
    Ok(match mask {
        Some(mask) if ambiguous => seq.with_unknown(mask, 0)?,
        _ => seq,
    })
}

/// Letters that [`pack_plain`] takes at a time.
const GROUP: usize = if cfg!(target_os = "none") { 8 } else { 64 };

/// Packs whole groups as long as they hold only A, C, G and T, and returns how many letters that
/// was. The loops have no branch and no table, so the compiler vectorises them.
fn pack_plain(letters: &[u8], code: Code, order: BitOrder, data: &mut [u8]) -> usize {
    let mut done = 0;
    let groups = letters.as_chunks::<GROUP>().0;
    for (group, out) in groups.iter().zip(data.as_chunks_mut::<{ GROUP / 4 }>().0) {
        let is_base =
            |letter: u8| b"acgt".iter().fold(false, |is, &base| is | (letter | 0x20 == base));
        if !group.iter().fold(true, |all, &letter| all & is_base(letter)) {
            break;
        }
        for (four, byte) in group.as_chunks::<4>().0.iter().zip(out) {
            // Bits 1 and 2 of a letter tell the bases apart: A 00, C 01, T 10, G 11.
            let x = u32::from_le_bytes(*four) >> 1 & 0x0303_0303;
            let x = match code {
                Code::Acgt => x ^ x >> 1 & 0x0101_0101,
                Code::Ucsc => x ^ !x << 1 & 0x0202_0202,
            };
            *byte = match order {
                BitOrder::LsbFirst => x | x >> 6 | x >> 12 | x >> 18,
                BitOrder::MsbFirst => x << 6 | x >> 4 | x >> 14 | x >> 24,
            } as u8;
        }
        done += GROUP;
    }
    done
}

/// Appends field `index`, of `width` bits, clearing each byte as it is reached.
fn put(out: &mut [u8], index: usize, width: usize, value: u8, order: BitOrder) {
    let at = index * width % 8;
    if let Some(byte) = out.get_mut(index * width / 8) {
        let kept = if at == 0 { 0 } else { *byte };
        *byte = kept | value << if order == BitOrder::MsbFirst { 8 - width - at } else { at };
    }
}

/// The bases that a letter stands for, as bits 0 to 3 for A, C, G, T.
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
