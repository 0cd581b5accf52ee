//! Building a searcher, and searching whole texts with it.

use core::cell::Cell;
use core::ffi::{c_char, c_void};
use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use pkm_core::{Cursor, Error, Queries, Query, Refusal, Searcher};

use crate::status::*;
use crate::types::*;
use crate::{convert, pointer};

/// Sets `*size` to the bytes that pkm_searcher_init needs for the same arguments.
///
/// The 1 to PKM_MAX_QUERIES queries may differ in length and model, but must agree in `bits` and
/// PKM_SIGNED. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_searcher_size(
    queries: *const pkm_query,
    count: usize,
    options: *const pkm_options,
    size: *mut usize,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (size, list, options) = unsafe {
            (pointer::output(size)?, List::new(queries, count), convert::options(options)?)
        };
        size.write(8 * Searcher::words(&list, options).map_err(|refusal| list.explain(refusal))?);
        Ok(())
    })
}

/// Compiles the queries into the `size` bytes at `memory`, which must be aligned to 8, and sets
/// `*searcher`, on an error to NULL.
///
/// The queries and all that they point to are copied. The memory must stay where it is, unchanged,
/// while the searcher or a stream of it is in use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_searcher_init(
    memory: *mut c_void,
    size: usize,
    queries: *const pkm_query,
    count: usize,
    options: *const pkm_options,
    searcher: *mut *const pkm_searcher,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (searcher, words, list, options) = unsafe {
            let searcher = pointer::output(searcher)?.write(core::ptr::null());
            let words = pointer::memory(memory.cast(), size)?;
            (searcher, words, List::new(queries, count), convert::options(options)?)
        };
        Searcher::new(words, &list, options).map_err(|refusal| list.explain(refusal))?;
        *searcher = memory.cast();
        Ok(())
    })
}

/// Returns what pkm_searcher_size would, and sets `*refused` to the index of the first query at
/// fault, or to `count` if no single query is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_searcher_check(
    queries: *const pkm_query,
    count: usize,
    options: *const pkm_options,
    refused: *mut usize,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (refused, list, options) = unsafe {
            (
                pointer::output(refused)?.write(count),
                List::new(queries, count),
                convert::options(options)?,
            )
        };
        Searcher::words(&list, options).map(drop).map_err(|refusal| {
            *refused = refusal.index.unwrap_or(count);
            list.explain(refusal)
        })
    })
}

/// Sets `*backend` to the PKM_BACKEND_* value that the searcher runs on; never PKM_BACKEND_AUTO.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_searcher_backend(
    searcher: *const pkm_searcher,
    backend: *mut u32,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (searcher, backend) = unsafe { (open(searcher)?, pointer::output(backend)?) };
        backend.write(convert::backend_number(searcher.backend()));
        Ok(())
    })
}

/// Sets `*name` to the static name of the algorithm that serves query `index`: "popcount",
/// "word-ram", "ac0", "small-k" or "large-k" if one was forced, otherwise that of the planner's
/// method. Those are for logs and benchmarks, and may change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_searcher_algorithm(
    searcher: *const pkm_searcher,
    index: usize,
    name: *mut *const c_char,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (searcher, name) = unsafe { (open(searcher)?, pointer::output(name)?) };
        name.write(searcher.algorithm(index).ok_or(Fault(PKM_ERR_INDEX))?.as_ptr());
        Ok(())
    })
}

/// Reports every match of every query in `text`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_all(
    searcher: *const pkm_searcher,
    text: *const pkm_seq,
    report: pkm_reporter,
    user: *mut c_void,
) -> pkm_status {
    search_status(
        #[inline(always)]
        || {
            // SAFETY: the caller's pointers are valid or NULL.
            let (searcher, text, report) =
                unsafe { (open(searcher)?, convert::seq(text)?, convert::reporter(report, user)?) };
            Ok(searcher.search(&text, report)?)
        },
    )
}

/// Sets `*count` to the number of matches in `text`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_count(
    searcher: *const pkm_searcher,
    text: *const pkm_seq,
    count: *mut u64,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (searcher, text, count) =
            unsafe { (open(searcher)?, convert::seq(text)?, pointer::output(count)?) };
        count.write(searcher.count(&text)?);
        Ok(())
    })
}

/// Writes the matches from `*cursor` on to `matches`, at most `capacity`, sets `*found` to their
/// number and advances the cursor.
///
/// Returns PKM_STOPPED if the array is full and another match follows: call again with the same
/// text and cursor. `matches` may be NULL if `capacity` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_collect(
    searcher: *const pkm_searcher,
    text: *const pkm_seq,
    cursor: *mut pkm_cursor,
    matches: *mut pkm_match,
    capacity: usize,
    found: *mut usize,
) -> pkm_status {
    search_status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (found, searcher, text, &pkm_cursor { position, pattern }, slots) = unsafe {
            let found = pointer::output(found)?.write(0);
            let slots = pointer::array_mut(matches.cast::<MaybeUninit<pkm_match>>(), capacity)?;
            (found, open(searcher)?, convert::seq(text)?, pointer::input(cursor)?, slots)
        };
        let mut next = Cursor { position, pattern };
        let flow = searcher.search_from(&text, &mut next, |hit| {
            let Some(slot) = slots.get_mut(*found) else { return ControlFlow::Break(()) };
            slot.write(hit.into());
            *found += 1;
            ControlFlow::Continue(())
        })?;
        // SAFETY: checked when it was read.
        unsafe { cursor.write(pkm_cursor { position: next.position, pattern: next.pattern }) };
        Ok(flow)
    })
}

/// Finds the match with the fewest mismatches; among those the least distance; among those the
/// first. Sets `*found` to 1 and `*best` to it, or `*found` to 0 if there is no match.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_best(
    searcher: *const pkm_searcher,
    text: *const pkm_seq,
    best: *mut pkm_match,
    found: *mut usize,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (found, searcher, text, best) = unsafe {
            (
                pointer::output(found)?.write(0),
                open(searcher)?,
                convert::seq(text)?,
                pointer::output(best)?,
            )
        };
        if let Some(hit) = searcher.best(&text)? {
            best.write(hit.into());
            *found = 1;
        }
        Ok(())
    })
}

/// `searcher` must be NULL, or point to a searcher or to at least one word of something else.
#[inline]
pub(crate) unsafe fn open<'a>(searcher: *const pkm_searcher) -> Result<Searcher<'a>, Fault> {
    let first = searcher.cast::<u64>();
    // SAFETY: the first word says whether this is a searcher; if so, the second has its size.
    unsafe {
        let words = Searcher::words_at(*pointer::input(first)?, || *first.add(1))?;
        Ok(Searcher::open(pointer::array(first, words)?)?)
    }
}

/// A C array of queries, converted one at a time.
struct List {
    first: *const pkm_query,
    count: usize,
    /// Why the last conversion failed: the core has no error for most faults of a C struct.
    fault: Cell<Option<Fault>>,
}

impl List {
    /// `first` must be NULL or point to `count` valid queries while the list is in use.
    unsafe fn new(first: *const pkm_query, count: usize) -> Self {
        Self { first, count, fault: Cell::new(None) }
    }

    fn convert<'q>(&self, index: usize) -> Result<Query<'q>, Fault> {
        // SAFETY: the contract of `new`; the core asks only for an index below `count`.
        unsafe {
            let stride = pointer::sized(self.first)?.size;
            let given = self.first.wrapping_byte_add(index * stride as usize);
            if *pointer::input(given.cast::<u32>())? != stride {
                return Err(Fault(PKM_ERR_STRUCT_SIZE));
            }
            convert::query(pointer::sized(given)?)
        }
    }

    fn explain(&self, refusal: Refusal) -> Fault {
        self.fault.get().unwrap_or(refusal.into())
    }
}

impl<'q> Queries<'q> for List {
    fn count(&self) -> usize {
        self.count
    }

    fn query(&self, index: usize) -> Result<Query<'q>, Error> {
        self.convert(index).map_err(|fault| {
            self.fault.set(Some(fault));
            Error::Unsupported
        })
    }
}
