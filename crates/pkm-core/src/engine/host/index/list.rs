//! A short list on the stack.
//!
//! Loops note their answers in the bits of a word, and list them afterwards. To list them at once would
//! make a store's address wait for a load from a table, and a processor that may not guess such addresses,
//! as in many virtual machines, then takes its cache misses one at a time.

/// The items that [`List::push_ones`] writes before it asks whether there are more.
const BLIND: usize = 8;

/// `ROOM` is a power of two.
pub(super) struct List<T, const ROOM: usize = 256> {
    items: [T; ROOM],
    len: usize,
}

impl<T: Copy + Default, const ROOM: usize> List<T, ROOM> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { items: [T::default(); ROOM], len: 0 }
    }

    /// There must be room for it.
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        debug_assert!(self.len < ROOM);
        self.items[self.len % ROOM] = item;
        self.len += 1;
    }

    /// Adds `item(i)` for each set bit `i` of `bits`. There must be room for them, and for [`BLIND`]
    /// more. It may also call `item(64)`, and drops the result.
    #[inline(always)]
    pub fn push_ones(&mut self, mut bits: u64, item: impl Fn(usize) -> T) {
        let (start, count) = (self.len, bits.count_ones() as usize);
        debug_assert!(start + count.next_multiple_of(BLIND) <= ROOM);
        for slots in self.items[start % ROOM..].as_chunks_mut::<BLIND>().0 {
            for slot in slots {
                *slot = item(bits.trailing_zeros() as usize);
                bits &= bits.wrapping_sub(1);
            }
            if bits == 0 {
                break;
            }
        }
        self.len = start + count;
    }

    /// Whether there may be no room for an item for each bit of a word.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.len >= ROOM - 64 - BLIND
    }

    /// Empties the list, and returns what it had.
    #[inline(always)]
    pub fn take(&mut self) -> &mut [T] {
        &mut self.items[..core::mem::take(&mut self.len).min(ROOM)]
    }

    #[inline(always)]
    pub fn items(&mut self) -> &mut [T] {
        &mut self.items[..self.len.min(ROOM)]
    }
}
