//! Runs of bytes of one kind.

/// How many bytes at the start `keep` accepts. Testing whole chunks lets the compiler use vectors.
#[inline]
pub fn leading(bytes: &[u8], keep: impl Fn(u8) -> bool) -> usize {
    let done = 16 * bytes.as_chunks().0.iter().take_while(|chunk| is_kept(chunk, &keep)).count();
    done + match bytes[done..].first_chunk() {
        // A loop here would branch on the bases, and mispredict on every line.
        Some(last) => {
            u128::from_le_bytes(last.map(|byte| u8::from(!keep(byte)))).trailing_zeros() as usize
                / 8
        }
        None => bytes[done..].iter().take_while(|&&byte| keep(byte)).count(),
    }
}

/// Whether `keep` accepts all of `bytes`. Faster than [`leading`], as it has no place to find.
#[inline]
pub fn all(bytes: &[u8], keep: impl Fn(u8) -> bool) -> bool {
    let Some(last) = bytes.last_chunk::<16>() else { return bytes.iter().all(|&byte| keep(byte)) };
    // The last chunk overlaps the one before it, so there is no tail to take a byte at a time.
    is_kept(last, &keep)
        && bytes[..bytes.len() - 1].as_chunks().0.iter().all(|chunk| is_kept(chunk, &keep))
}

/// With no branch for each byte, so that the compiler makes one vector of them.
#[inline]
fn is_kept(chunk: &[u8; 16], keep: impl Fn(u8) -> bool) -> bool {
    chunk.iter().fold(0, |any, &byte| any | u8::from(!keep(byte))) == 0
}
