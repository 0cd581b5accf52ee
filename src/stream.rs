//! Text that arrives in chunks. A stream's memory is a `Link`, then the core's state.

use core::ffi::c_void;

use pkm_core::{Error, Stream};

use crate::status::*;
use crate::types::*;
use crate::{convert, pointer, searcher};

#[repr(C, align(8))]
struct Link {
    magic: u32,
    /// The size of the core's state.
    words: u32,
    searcher: *const pkm_searcher,
}

const MAGIC: u32 = u32::from_le_bytes(*b"pkmT");
const LINK_WORDS: usize = size_of::<Link>() / 8;

/// Sets `*size` to the bytes that pkm_stream_init needs for this searcher.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_stream_size(
    searcher: *const pkm_searcher,
    size: *mut usize,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (searcher, size) = unsafe { (searcher::open(searcher)?, pointer::output(size)?) };
        size.write(8 * (LINK_WORDS + Stream::words(&searcher)));
        Ok(())
    })
}

/// Starts a stream at position 0 in the `size` bytes at `memory`, which must be aligned to 8, and
/// sets `*stream`, on an error to NULL. The searcher must outlive it, and can serve many streams.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_stream_init(
    memory: *mut c_void,
    size: usize,
    searcher: *const pkm_searcher,
    stream: *mut *mut pkm_stream,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (stream, words, opened) = unsafe {
            let stream = pointer::output(stream)?.write(core::ptr::null_mut());
            (stream, pointer::memory(memory.cast(), size)?, searcher::open(searcher)?)
        };
        Stream::new(words.get_mut(LINK_WORDS..).unwrap_or_default(), opened)?;
        let needed = Stream::words(&opened);
        // SAFETY: the memory is aligned, and has room for a link before the state.
        unsafe {
            memory.cast::<Link>().write(Link { magic: MAGIC, words: needed as u32, searcher })
        };
        *stream = memory.cast();
        Ok(())
    })
}

/// Forgets all text so far: the stream is at position 0 again, and no longer stopped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_stream_reset(stream: *mut pkm_stream) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointer is valid or NULL.
        unsafe { open(stream) }?.reset();
        Ok(())
    })
}

/// Searches the next chunk, which may have any length, also 0, and need not outlive the call.
///
/// A match is reported in the call that brings its last symbol; within a call, matches are ordered
/// by position and then by pattern. Chunks may differ in bit order and in having a mask. Once the
/// reporter has stopped a stream, every call returns PKM_STOPPED until pkm_stream_reset. After an
/// error the stream is unchanged. The reporter must not use the stream that calls it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_stream(
    stream: *mut pkm_stream,
    chunk: *const pkm_seq,
    report: pkm_reporter,
    user: *mut c_void,
) -> pkm_status {
    search_status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let mut stream = unsafe { open(stream) };
        // SAFETY: as above.
        let chunk = unsafe { convert::seq(chunk) };
        // SAFETY: as above.
        let report = unsafe { convert::reporter(report, user) };
        // Borrowed where they lie: moving them out would swell this frame, the deepest of all.
        let stream = stream.as_mut().map_err(|fault| *fault)?;
        Ok(stream.feed(chunk.as_ref().map_err(|fault| *fault)?, report?)?)
    })
}

/// `stream` must be NULL, or point to a stream or to at least one word of something else.
#[inline]
unsafe fn open<'a>(stream: *mut pkm_stream) -> Result<Stream<'a>, Fault> {
    // SAFETY: the magic number says whether this is a stream; if so, `pkm_stream_init` laid it out.
    unsafe {
        if *pointer::input(stream.cast::<u32>())? != MAGIC {
            return Err(Error::Handle.into());
        }
        let link = pointer::input(stream.cast::<Link>())?;
        let state = pointer::array_mut(stream.cast::<u64>().add(LINK_WORDS), link.words as usize)?;
        Ok(Stream::open(state, searcher::open(link.searcher)?)?)
    }
}
