//! Section 3: the operations that treat every field of a word at once, in constant time.
//!
//! A *flag* is a field in which only the top bit may be set. The diagrams have four 3-bit fields.

use super::word::{Word, low_bits, repeat};

/// How an `(f)`-word is divided.
///
/// Bits above the highest field may hold anything, since borrows only travel upwards. Bits
/// between fields, which only [`within`](Self::within) leaves, must be zero.
#[derive(Clone, Copy)]
pub(super) struct Fields {
    /// `V_f`: the top bit of each field.
    pub tops: u64,
    /// `f`.
    pub width: u32,
}

impl Fields {
    /// As many fields of `width` bits as the lowest `bits` bits hold.
    pub fn new(width: u32, bits: u32) -> Self {
        Self { tops: repeat(1 << (width - 1), width) & low_bits(bits), width }
    }

    /// As many fields of `width` bits as each of these fields holds.
    pub fn within(self, width: u32) -> Self {
        Self { tops: self.each(Self::new(width, self.width).tops), width }
    }

    /// The word with a one in every field.
    #[inline(always)]
    pub fn ones(self) -> u64 {
        self.tops >> (self.width - 1)
    }

    /// The word with `value`, which must fit, in every field.
    #[inline(never)]
    pub fn each(self, value: u64) -> u64 {
        self.ones() * value
    }

    /// `fnf`: flags the fields that are not zero. [`crate::packed::fields::nonzero`] has the same
    /// steps for the rest of the core, but needs a `-` that vectors do not have.
    ///
    /// ```text
    /// A                   000 001 100 110
    /// W = A & !V          000 001 000 010
    /// X = V - W           100 011 100 010     any low bit borrows the top bit
    /// (!X | A) & V        000 100 100 100
    /// ```
    ///
    /// It is `packed::fields::nonzero` in the paper's notation, and for vectors.
    #[inline(always)]
    pub fn nonzero<V: Word>(self, a: V) -> V {
        let v = V::splat(self.tops);
        let x = v.sub(a & !v);
        (!x | a) & v
    }

    /// `pmin`: flags the fields where `a <= b`.
    ///
    /// ```text
    /// A                           011 101 110 010
    /// B                           100 101 101 001
    /// A'' = (B | V) - (A & !V)    001 100 011 011     top bit: the low bits are in order
    /// H1 = !T_A & T_B             100 000 000 000     the top bits decide
    /// H2 = A'' & (T_A ^ T_B ^ V)  000 100 000 000     the top bits tie, the low bits decide
    /// (H1 | H2) & V               100 100 000 000
    /// ```
    #[inline(always)]
    pub fn at_most<V: Word>(self, a: V, b: V) -> V {
        let v = V::splat(self.tops);
        let (top_a, top_b) = (a & v, b & v);
        let low_bits_in_order = (b | v).sub(a & !v);
        let h1 = !top_a & top_b;
        let h2 = low_bits_in_order & (top_a ^ top_b ^ v);
        (h1 | h2) & v
    }

    /// `pmin` where no field of either word has its top bit set, which leaves only `A''`.
    #[inline(always)]
    pub fn small_at_most<V: Word>(self, a: V, b: V) -> V {
        let v = V::splat(self.tops);
        (b | v).sub(a) & v
    }

    /// `pmax`: flags the fields where `a >= b`.
    ///
    /// ```text
    /// A               011 101 110 010
    /// B               100 101 101 001
    /// pmin(B, A)      000 100 100 100
    /// ```
    #[inline(always)]
    pub fn at_least<V: Word>(self, a: V, b: V) -> V {
        self.at_most(b, a)
    }

    /// `pvmin`: the smaller value in each field.
    ///
    /// ```text
    /// A               011 101 110 010
    /// B               100 101 101 001
    /// pmin(A, B)      100 100 000 000     A where flagged, else B
    /// result          011 101 101 001
    /// ```
    #[inline(always)]
    pub fn min<V: Word>(self, a: V, b: V) -> V {
        self.select(b, a, self.at_most(a, b))
    }

    /// `pvmax`: the larger value in each field.
    ///
    /// ```text
    /// A               011 101 110 010
    /// B               100 101 101 001
    /// pmin(A, B)      100 100 000 000     B where flagged, else A
    /// result          100 101 110 010
    /// ```
    #[inline(always)]
    pub fn max<V: Word>(self, a: V, b: V) -> V {
        self.select(a, b, self.at_most(a, b))
    }

    /// `interleave`, from section 5.2: each field from `a` where `z` has zero, else from `b`.
    ///
    /// ```text
    /// A                               011 101 110 010
    /// B                               100 101 101 001
    /// Z                               000 000 001 110
    /// Z = fnf(Z)                      000 000 100 100
    /// Z = (Z - (Z >> (f - 1))) | Z    000 000 111 111
    /// (A & !Z) | (B & Z)              011 101 101 001
    /// ```
    #[inline(always)]
    pub fn interleave<V: Word>(self, a: V, b: V, z: V) -> V {
        self.select(a, b, self.nonzero(z))
    }

    /// The last two steps of [`interleave`](Self::interleave), which are all that flags need.
    #[inline(always)]
    pub fn select<V: Word>(self, a: V, b: V, flags: V) -> V {
        let z = flags.sub(flags.shr(self.width - 1)) | flags;
        (a & !z) | (b & z)
    }
}
