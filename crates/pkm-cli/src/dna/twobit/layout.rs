//! What reader and writer agree on. Numbers have 32 bits, in the byte order that the signature shows.
//!
//! ```text
//! header  signature, version, number of records, 0
//! index   for each record: length of its name (a byte), name, offset (64 bits in version 1)
//! record  number of bases, blocks of N, blocks of lower case, 0, bases (four a byte)
//! blocks  count, all the starts, all the lengths
//! ```

pub const SIGNATURE: u32 = 0x1A41_2743;
pub const HEADER_SIZE: u64 = 16;
