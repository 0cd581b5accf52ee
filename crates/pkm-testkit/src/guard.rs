//! Buffers beside pages that fault when touched, and a last word when one is.

use std::cell::Cell;
use std::io::Write;
use std::ops::{Deref, DerefMut};
use std::{io, ptr, slice};

/// Which end of a buffer touches a guard page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fence {
    /// Neither: it is on the heap, which is cheaper.
    None,
    /// The byte before the first faults.
    Before,
    /// The byte after the last faults.
    After,
}

/// Bytes with a [`Fence`].
#[derive(Debug)]
pub struct Buffer(Place);

#[derive(Debug)]
enum Place {
    Heap(Vec<u8>),
    Mapped { base: *mut libc::c_void, size: usize, bytes: *mut u8, len: usize },
}

impl Buffer {
    /// Moves `bytes` up to the fence.
    pub fn new(bytes: Vec<u8>, fence: Fence) -> Self {
        if fence == Fence::None {
            return Self(Place::Heap(bytes));
        }
        // SAFETY: `sysconf` has no preconditions.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
        let (len, room) = (bytes.len(), bytes.len().next_multiple_of(page));
        let size = room + 2 * page;
        // SAFETY: a new mapping aliases nothing, and all offsets lie within it.
        let mut buffer = unsafe {
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let base = libc::mmap(ptr::null_mut(), size, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(base, libc::MAP_FAILED, "mmap: {}", io::Error::last_os_error());
            let inner = base.byte_add(page);
            let status = libc::mprotect(inner, room, libc::PROT_READ | libc::PROT_WRITE);
            // qemu refuses an empty range.
            assert!(status == 0 || room == 0, "mprotect: {}", io::Error::last_os_error());
            let slack = if fence == Fence::After { room - len } else { 0 };
            Self(Place::Mapped { base, size, bytes: inner.byte_add(slack).cast(), len })
        };
        buffer.copy_from_slice(&bytes);
        buffer
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self.0 {
            Place::Heap(ref bytes) => bytes,
            // SAFETY: these bytes are mapped, initialised and owned by `self`.
            Place::Mapped { bytes, len, .. } => unsafe { slice::from_raw_parts(bytes, len) },
        }
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        match self.0 {
            Place::Heap(ref mut bytes) => bytes,
            // SAFETY: as in `deref`, and `self` is borrowed exclusively.
            Place::Mapped { bytes, len, .. } => unsafe { slice::from_raw_parts_mut(bytes, len) },
        }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        if let Place::Mapped { base, size, .. } = self.0 {
            // SAFETY: `new` made this mapping, and no borrow of it is left.
            unsafe { libc::munmap(base, size) };
        }
    }
}

thread_local! {
    static LAST_WORDS: Cell<[u8; 128]> = const { Cell::new([0; 128]) };
}

/// Prints `line` if this thread faults, which otherwise ends the process in silence.
pub(crate) fn on_fault(line: &str) {
    extern "C" fn speak(_: libc::c_int) {
        let line = LAST_WORDS.get();
        let len = line.iter().take_while(|&&byte| byte != 0).count();
        // SAFETY: both calls are safe in a signal handler, and `line` has `len` bytes. On return
        // the fault happens again, and is fatal.
        unsafe {
            libc::write(libc::STDERR_FILENO, line.as_ptr().cast(), len);
            libc::signal(libc::SIGSEGV, libc::SIG_DFL);
        }
    }

    let mut words = [0; 128];
    writeln!(&mut words[..], "\n{line}").expect("the line is short");
    LAST_WORDS.set(words);
    // SAFETY: the handler has the right type, and does only what a handler may.
    unsafe { libc::signal(libc::SIGSEGV, speak as *const () as libc::sighandler_t) };
}
