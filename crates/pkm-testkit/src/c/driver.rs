//! Holds the C interface against the oracle. The tests and the fuzzer share this.
#![allow(
    clippy::undocumented_unsafe_blocks,
    reason = "each is one call of the C interface, on buffers that outlive it, with their true sizes"
)]

use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::ptr;

use super::api::{Api, ERR_UNSUPPORTED, OK, Reporter, STOPPED, Status};
use super::types::{Backend, Cursor, Format, Match, Options, Query, Record, RecordMatch, Seq};
use crate::algorithm::Algorithm;
use crate::backends::backends_to_test;
use crate::case::{Case, Hit};
use crate::conform::{Feed, Outcome, Subject, Verdict, conforms, searches};
use crate::dice::Dice;
use crate::guard::{Buffer, Fence};
use crate::pack::Packed;

/// A copy of the library, and the back ends that it has on this processor.
pub struct Driver {
    api: Api,
    backends: Vec<Backend>,
}

impl Driver {
    pub fn new(api: Api) -> Self {
        let query = Query::equal(Seq::new(Format::new(8), b"a", 1), 0);
        let is_there = |backend| api.serves(&query, Options::new(backend, Algorithm::Auto));
        Self { backends: backends_to_test(&Backend::FORCED, is_there), api }
    }

    /// Tries every function that can express the case, on every back end, with one of `algorithms`.
    pub fn agrees(&self, case: &Case, algorithms: &[Algorithm], dice: &mut Dice) -> Verdict {
        let mut case = case.clone();
        case.text.skew = 0;
        case.queries.iter_mut().for_each(|query| query.pattern.skew = 0);
        let (api, text, expected) = (&self.api, case.pack_text(dice), case.matches());

        if case.text.values.len() < 300 {
            packs(api, &case, &text)?;
        }
        if let [only] = &case.queries[..] {
            one_call(api, &text, &Query::of(only, &case.pack_queries(dice)[0]), &expected, dice)
                .map_err(|fault| format!("one call: {fault}"))?;
        }
        for &backend in &self.backends {
            let algorithm = dice.pick(algorithms);
            let options = Options::new(backend, algorithm);
            match (Searcher::new(api, &case, &options, dice), algorithm.serves(&case)) {
                (Ok(searcher), true) => conforms(&searcher, &case, &text, &expected, dice),
                (Err(ERR_UNSUPPORTED), false) => Ok(()),
                (Ok(_), false) => Err("served what it should refuse".to_owned()),
                (Err(status), _) => Err(format!("status {status}")),
            }
            .map_err(|fault| format!("{options:?}: {fault}"))?;
        }
        Ok(())
    }
}

/// Unpacks the oracle's bytes, and then the library's own.
fn packs(api: &Api, case: &Case, text: &Packed) -> Verdict {
    let values: Vec<_> = case.text.values.iter().map(|&value| value as u32).collect();
    let (len, theirs) = (values.len(), Seq::from(text));
    let format @ Format { bits, flags } = theirs.format();
    let mut bytes = dirty(format.packed_size(len));
    let (out, size, none) = (bytes.as_mut_ptr(), bytes.len(), ptr::null_mut());
    ok(unsafe { (api.pkm_pack)(values.as_ptr(), len, bits, flags, out, size, none) });
    for view in [theirs, Seq::new(format, &bytes, len)] {
        let mut unpacked = vec![0; len];
        ok(unsafe { (api.pkm_unpack)(&view, unpacked.as_mut_ptr(), len) });
        if unpacked != values {
            return Err(format!("unpacked {unpacked:?}"));
        }
    }
    Ok(())
}

fn one_call(api: &Api, text: &Packed, query: &Query, expected: &[Hit], dice: &mut Dice) -> Verdict {
    extern "C" fn stop(_: *mut c_void, _: &Match) -> c_int {
        1
    }

    let call = |report, user| unsafe { api.search_once(&text.into(), query, report, user) };
    match call(stop, ptr::null_mut()) {
        Some(_) => searches(|limit| gather(limit, |f, u| call(f, u).unwrap()), expected, dice),
        None => Ok(()),
    }
}

struct Searcher<'a> {
    api: &'a Api,
    handle: *const c_void,
    _memory: Buffer,
}

impl<'a> Searcher<'a> {
    /// The packed queries are gone when this returns, so the searcher must have copied them.
    fn new(api: &'a Api, case: &Case, options: &Options, dice: &mut Dice) -> Result<Self, Status> {
        let packed = case.pack_queries(dice);
        let queries: Vec<_> =
            case.queries.iter().zip(&packed).map(|(q, p)| Query::of(q, p)).collect();
        let (first, count) = (queries.as_ptr(), queries.len());
        let (mut size, mut handle) = (0, ptr::null());
        match unsafe { (api.pkm_searcher_size)(first, count, options, &mut size) } {
            OK => {}
            status => return Err(status),
        }
        let mut memory = dirty(size);
        let at = memory.as_mut_ptr().cast();
        ok(unsafe { (api.pkm_searcher_init)(at, size, first, count, options, &mut handle) });
        Ok(Self { api, handle, _memory: memory })
    }
}

impl Subject for Searcher<'_> {
    fn search(&self, text: &Packed, limit: usize) -> Outcome {
        gather(limit, |f, u| unsafe { (self.api.pkm_search_all)(self.handle, &text.into(), f, u) })
    }

    fn count(&self, text: &Packed) -> u64 {
        let mut count = u64::MAX;
        ok(unsafe { (self.api.pkm_search_count)(self.handle, &text.into(), &mut count) });
        count
    }

    fn best(&self, text: &Packed) -> Option<Hit> {
        let (mut best, mut found) = (Match::default(), 2);
        ok(unsafe { (self.api.pkm_search_best)(self.handle, &text.into(), &mut best, &mut found) });
        [None, Some(Hit::from(&best))][found]
    }

    fn best_and_rival(&self, text: &Packed, groups: Option<&[u32]>) -> Vec<Hit> {
        let (text, groups) = (&text.into(), groups.map_or(ptr::null(), <[u32]>::as_ptr));
        let (mut both, mut found) = ([Match::default(); 2], usize::MAX);
        let search = self.api.pkm_search_best_and_rival;
        ok(unsafe { search(self.handle, text, groups, &mut both, &mut found) });
        both[..found].iter().map(Hit::from).collect()
    }

    fn records(&self, text: &Packed, records: &[Range<usize>], batch: usize) -> Vec<(usize, Hit)> {
        let record = |it: &Range<usize>| Record { start: it.start as u64, end: it.end as u64 };
        let records: Vec<_> = records.iter().map(record).collect();
        let (text, first, count) = (&text.into(), records.as_ptr(), records.len());
        let (mut cursor, mut hits) = (Cursor::default(), Vec::new());
        let mut next_batch = |hits: &mut Vec<_>| {
            let (mut matches, mut found) = (vec![RecordMatch::default(); batch], usize::MAX);
            let (search, slots) = (self.api.pkm_search_records, matches.as_mut_ptr());
            let is_full = stopped(unsafe {
                search(self.handle, text, first, count, &mut cursor, slots, batch, &mut found)
            });
            assert!(!is_full || found == batch);
            hits.extend(matches[..found].iter().map(|it| (it.record as usize, (&it.found).into())));
            is_full
        };
        while next_batch(&mut hits) {}
        // A call after the end must add nothing.
        assert!(!next_batch(&mut hits));
        hits
    }

    fn collect(&self, text: &Packed, cursor: &mut (u64, u32), capacity: usize) -> Outcome {
        let mut at = Cursor { position: cursor.0, pattern: cursor.1 };
        let (mut matches, mut found) = (vec![Match::default(); capacity], usize::MAX);
        let (text, slots) = (&text.into(), matches.as_mut_ptr());
        let stopped = stopped(unsafe {
            (self.api.pkm_search_collect)(self.handle, text, &mut at, slots, capacity, &mut found)
        });
        *cursor = (at.position, at.pattern);
        Outcome { hits: matches[..found].iter().map(Hit::from).collect(), stopped }
    }

    fn stream(&self, feeds: &[Feed]) -> Vec<Outcome> {
        let (api, mut size, mut stream) = (self.api, 0, ptr::null_mut());
        ok(unsafe { (api.pkm_stream_size)(self.handle, &mut size) });
        let mut memory = dirty(size);
        ok(unsafe {
            (api.pkm_stream_init)(memory.as_mut_ptr().cast(), size, self.handle, &mut stream)
        });
        let call = |feed: &Feed| match feed {
            Feed::Chunk(chunk, limit) => gather(*limit, |f, u| unsafe {
                (api.pkm_search_stream)(stream, &chunk.into(), f, u)
            }),
            Feed::Reset => gather(0, |_, _| unsafe { (api.pkm_stream_reset)(stream) }),
        };
        feeds.iter().map(call).collect()
    }
}

/// Runs `search` with a reporter that asks to stop once it has `limit` matches.
fn gather(limit: usize, search: impl FnOnce(Reporter, *mut c_void) -> Status) -> Outcome {
    extern "C" fn report(user: *mut c_void, found: &Match) -> c_int {
        // SAFETY: `user` is `state` below, which nothing else touches during the search.
        let (hits, limit): &mut (Vec<Hit>, usize) = unsafe { &mut *user.cast() };
        hits.push(found.into());
        // Any number but 0 stops, also one whose low byte is 0.
        if hits.len() < *limit { 0 } else { -256 }
    }

    let mut state = (Vec::<Hit>::new(), limit);
    let stopped = stopped(search(report, (&raw mut state).cast()));
    Outcome { hits: state.0, stopped }
}

fn dirty(size: usize) -> Buffer {
    Buffer::new(vec![0xA5; size], Fence::After)
}

#[track_caller]
fn stopped(status: Status) -> bool {
    assert!(status == OK || status == STOPPED, "status {status}");
    status == STOPPED
}

#[track_caller]
fn ok(status: Status) {
    assert_eq!(status, OK);
}
