//! The best match together with its rival.

use core::mem::MaybeUninit;

use crate::searcher::open;
use crate::status::{pkm_status, status};
use crate::types::{pkm_match, pkm_searcher, pkm_seq};
use crate::{convert, pointer};

/// Writes the match that pkm_search_best finds to `matches[0]`, and its rival, the best match of any
/// other query, to `matches[1]`. Sets `*found` to how many of the two there are.
///
/// `groups` is NULL, or one number per query. Queries with the same number, such as the two strands
/// of a barcode, are not each other's rivals. A rival is a match too: to accept k mismatches and see
/// every rival that is fewer than d behind, give the queries k + d - 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pkm_search_best_and_rival(
    searcher: *const pkm_searcher,
    text: *const pkm_seq,
    groups: *const u32,
    matches: *mut pkm_match,
    found: *mut usize,
) -> pkm_status {
    status(|| {
        // SAFETY: the caller's pointers are valid or NULL.
        let (found, searcher, text, slots) = unsafe {
            let found = pointer::output(found)?.write(0);
            let slots = pointer::array_mut(matches.cast::<MaybeUninit<pkm_match>>(), 2)?;
            if !groups.is_null() {
                pointer::input(groups)?;
            }
            (found, open(searcher)?, convert::seq(text)?, slots)
        };
        let ranking = searcher.best_and_rival(&text, |query| {
            // SAFETY: checked above, and it has a number for each query.
            if groups.is_null() { query } else { unsafe { *groups.add(query as usize) } }
        })?;
        for (slot, hit) in slots.iter_mut().zip(ranking.best().into_iter().chain(ranking.rival())) {
            slot.write(hit.into());
            *found += 1;
        }
        Ok(())
    })
}
