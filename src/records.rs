//! Many short records in one call.

use core::mem::MaybeUninit;
use core::ops::{ControlFlow, Range};

use pkm_core::{Cursor, Error};

use crate::searcher::open;
use crate::status::{Fault, PKM_ERR_RECORDS, pkm_status, search_status};
use crate::types::{pkm_cursor, pkm_match, pkm_searcher, pkm_seq};
use crate::{convert, pointer};

/// A part of a text that is searched by itself, such as one read of many.
#[repr(C)]
pub struct pkm_record {
    /// The position of its first symbol in the view.
    pub start: u64,
    /// The position after its last.
    pub end: u64,
}

/// A match in one of many records.
#[repr(C)]
pub struct pkm_record_match {
    /// The index of the record.
    pub record: u64,
    /// Its position counts from the record's start.
    pub r#match: pkm_match,
}

/// As pkm_search_collect on each of the `count` records of `text` in turn, but faster if they are
/// short. No match reaches outside its record.
///
/// The records must be in order and must not overlap. They may be empty, and leave gaps. After
/// PKM_STOPPED, call again with the same text, records and cursor. `records` may be NULL if `count`
/// is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_records(
    searcher: *const pkm_searcher,
    text: *const pkm_seq,
    records: *const pkm_record,
    count: usize,
    cursor: *mut pkm_cursor,
    matches: *mut pkm_record_match,
    capacity: usize,
    found: *mut usize,
) -> pkm_status {
    search_status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (found, searcher, text, records, &pkm_cursor { position, pattern }, slots) = unsafe {
            (
                pointer::output(found)?.write(0),
                open(searcher)?,
                convert::seq(text)?,
                pointer::array(records, count)?,
                pointer::input(cursor)?,
                pointer::array_mut(matches.cast::<MaybeUninit<pkm_record_match>>(), capacity)?,
            )
        };
        let done = records.partition_point(|record| record.end < position);
        let rest = records.iter().skip(done).map(range);
        let (mut next, mut filled) = (Cursor { position, pattern }, 0);
        let flow = searcher.search_records_from(&text, rest, &mut next, |index, hit| {
            let Some(slot) = slots.get_mut(filled) else { return ControlFlow::Break(()) };
            slot.write(pkm_record_match { record: (done + index) as u64, r#match: hit.into() });
            filled += 1;
            ControlFlow::Continue(())
        });
        let flow = flow.map_err(fault)?;
        *found = filled;
        // SAFETY: checked when it was read.
        unsafe { cursor.write(pkm_cursor { position: next.position, pattern: next.pattern }) };
        Ok(flow)
    })
}

/// A position that does not fit a `usize` stays past the end of any text.
fn range(record: &pkm_record) -> Range<usize> {
    let narrow = |position| usize::try_from(position).unwrap_or(usize::MAX);
    narrow(record.start)..narrow(record.end)
}

/// Apart from the table of statuses, which all firmware links.
fn fault(error: Error) -> Fault {
    if error == Error::Records { Fault(PKM_ERR_RECORDS) } else { error.into() }
}
