//! Runs of bytes of one kind.

/// How many bytes at the start `keep` accepts. Testing whole chunks lets the compiler use vectors.
#[inline]
pub fn leading(bytes: &[u8], keep: impl Fn(u8) -> bool) -> usize {
    let whole = |chunk: &&[u8; 16]| chunk.iter().fold(0, |any, &b| any | u8::from(!keep(b))) == 0;
    let done = 16 * bytes.as_chunks().0.iter().take_while(whole).count();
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
    let mut kept = last.map(|byte| 0u8.wrapping_sub(keep(byte).into()));
    for chunk in bytes[..bytes.len() - 1].as_chunks::<16>().0 {
        for (kept, &byte) in kept.iter_mut().zip(chunk) {
            *kept &= 0u8.wrapping_sub(keep(byte).into());
        }
    }
    kept == [u8::MAX; 16]
}
