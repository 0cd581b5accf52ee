//! Holds the C interface against the oracle. The tests and the fuzzer share this.
#![allow(
    clippy::undocumented_unsafe_blocks,
    reason = "each is one call of the C interface, on buffers that outlive it, with their true sizes"
)]

use std::ffi::{c_int, c_void};
use std::ptr;

use pkm_testkit::{
    Buffer, Case, Dice, Feed, Fence, Hit, Model, OnUnknown, Outcome, Packed, PackedBits,
    PackedQuery, Subject, Verdict, conforms, searches,
};

use super::bindings::*;

/// Tries every function that can express the case, on every back end, with one of `algorithms`.
pub fn agrees(api: &Api, case: &Case, algorithms: &[u32], dice: &mut Dice) -> Verdict {
    let mut case = case.clone();
    case.text.skew = 0;
    case.queries.iter_mut().for_each(|query| query.pattern.skew = 0);
    let (text, expected) = (case.pack_text(dice), case.matches());

    if case.text.values.len() < 300 {
        packs(api, &case, &text)?;
    }
    if let [only] = &case.queries[..] {
        one_call(api, &text, &query(only, &case.pack_queries(dice)[0]), &expected, dice)
            .map_err(|fault| format!("one call: {fault}"))?;
    }
    for backend in 1..=4 {
        let algorithm = dice.pick(algorithms);
        let options = Options { size: size_of::<Options>() as u32, backend, algorithm };
        match Searcher::new(api, &case, &options, dice) {
            Ok(searcher) => conforms(&searcher, &case, &text, &expected, dice),
            Err(ERR_UNSUPPORTED) if (backend, algorithm) != (1, 0) => Ok(()),
            Err(status) => Err(format!("status {status}")),
        }
        .map_err(|fault| format!("{options:?}: {fault}"))?;
    }
    Ok(())
}

/// Unpacks the oracle's bytes, and then the library's own.
fn packs(api: &Api, case: &Case, text: &Packed) -> Verdict {
    let values: Vec<_> = case.text.values.iter().map(|&value| value as u32).collect();
    let (len, theirs) = (values.len(), seq(text));
    let mut bytes = dirty((len * theirs.bits as usize).div_ceil(8));
    let (out, size, none) = (bytes.as_mut_ptr(), bytes.len(), ptr::null_mut());
    ok(unsafe { (api.pkm_pack)(values.as_ptr(), len, theirs.bits, theirs.flags, out, size, none) });
    for view in [theirs, Seq { data: out, offset: 0, unknown: ptr::null(), ..theirs }] {
        let mut unpacked = vec![0; len];
        ok(unsafe { (api.pkm_unpack)(&view, unpacked.as_mut_ptr(), len) });
        if unpacked != values {
            return Err(format!("unpacked {unpacked:?}"));
        }
    }
    Ok(())
}

fn one_call(api: &Api, text: &Packed, q: &Query, expected: &[Hit], dice: &mut Dice) -> Verdict {
    let (t, p) = (&seq(text), &q.pattern);
    if !q.strict.is_null() || !q.deltas.is_null() || q.on_unknown != 0 && !t.unknown.is_null() {
        return Ok(());
    }
    let call: &dyn Fn(Reporter, *mut c_void) -> i32 = match (q.model, q.flags) {
        (0, 0) => &|f, u| unsafe { (api.pkm_search_mismatches)(t, p, q.k, f, u) },
        (0, 1) => &|f, u| unsafe { (api.pkm_search_wildcards)(t, p, q.k, q.wildcard, f, u) },
        (2, 0) => &|f, u| unsafe { (api.pkm_search_delta)(t, p, q.k, q.delta, f, u) },
        (2, 2) => {
            &|f, u| unsafe { (api.pkm_search_delta_gamma)(t, p, q.k, q.delta, q.gamma, f, u) }
        }
        (3, 0) => &|f, u| unsafe { (api.pkm_search_less_than)(t, p, q.k, f, u) },
        _ => return Ok(()),
    };
    searches(|limit| gather(limit, call), expected, dice)
}

struct Searcher<'a> {
    api: &'a Api,
    handle: Handle,
    _memory: Buffer,
}

impl<'a> Searcher<'a> {
    /// The packed queries are gone when this returns, so the searcher must have copied them.
    fn new(api: &'a Api, case: &Case, options: &Options, dice: &mut Dice) -> Result<Self, i32> {
        let packed = case.pack_queries(dice);
        let queries: Vec<_> = case.queries.iter().zip(&packed).map(|(q, p)| query(q, p)).collect();
        let (first, count) = (queries.as_ptr(), queries.len());
        let (mut size, mut handle) = (0, ptr::null_mut());
        match unsafe { (api.pkm_searcher_size)(first, count, options, &mut size) } {
            OK => {}
            status => return Err(status),
        }
        let mut memory = dirty(size);
        let at = memory.as_mut_ptr();
        ok(unsafe { (api.pkm_searcher_init)(at, size, first, count, options, &mut handle) });
        Ok(Self { api, handle, _memory: memory })
    }
}

impl Subject for Searcher<'_> {
    fn search(&self, text: &Packed, limit: usize) -> Outcome {
        gather(limit, |f, u| unsafe { (self.api.pkm_search_all)(self.handle, &seq(text), f, u) })
    }

    fn count(&self, text: &Packed) -> u64 {
        let mut count = u64::MAX;
        ok(unsafe { (self.api.pkm_search_count)(self.handle, &seq(text), &mut count) });
        count
    }

    fn best(&self, text: &Packed) -> Option<Hit> {
        let (mut best, mut found) = (Match::default(), 2);
        ok(unsafe { (self.api.pkm_search_best)(self.handle, &seq(text), &mut best, &mut found) });
        [None, Some(hit(&best))][found]
    }

    fn collect(&self, text: &Packed, cursor: &mut (u64, u32), capacity: usize) -> Outcome {
        let mut at = Cursor { position: cursor.0, pattern: cursor.1 };
        let (mut matches, mut found) = (vec![Match::default(); capacity], usize::MAX);
        let (text, slots) = (&seq(text), matches.as_mut_ptr());
        let stopped = stopped(unsafe {
            (self.api.pkm_search_collect)(self.handle, text, &mut at, slots, capacity, &mut found)
        });
        *cursor = (at.position, at.pattern);
        Outcome { hits: matches[..found].iter().map(hit).collect(), stopped }
    }

    fn stream(&self, feeds: &[Feed]) -> Vec<Outcome> {
        let (api, mut size, mut stream) = (self.api, 0, ptr::null_mut());
        ok(unsafe { (api.pkm_stream_size)(self.handle, &mut size) });
        let mut memory = dirty(size);
        ok(unsafe { (api.pkm_stream_init)(memory.as_mut_ptr(), size, self.handle, &mut stream) });
        let call = |feed: &Feed| match feed {
            Feed::Chunk(chunk, limit) => {
                gather(*limit, |f, u| unsafe { (api.pkm_search_stream)(stream, &seq(chunk), f, u) })
            }
            Feed::Reset => gather(0, |_, _| unsafe { (api.pkm_stream_reset)(stream) }),
        };
        feeds.iter().map(call).collect()
    }
}

/// The view's pointers lie before its bytes, by as many as the offset skips.
fn seq(packed: &Packed) -> Seq {
    let origin = |bits: &PackedBits| bits.bytes.as_ptr().wrapping_sub(bits.skipped);
    Seq {
        data: origin(&packed.data),
        len: packed.len as u64,
        offset: packed.offset as u64,
        bits: packed.alphabet.bits,
        flags: u32::from(packed.msb_first) | u32::from(packed.alphabet.signed) << 1,
        unknown: packed.unknown.as_ref().map_or(ptr::null(), origin),
    }
}

fn query(given: &pkm_testkit::Query, packed: &PackedQuery) -> Query {
    let mut query = Query {
        size: size_of::<Query>() as u32,
        model: 0,
        pattern: seq(&packed.pattern),
        k: given.k,
        flags: u32::from(given.wildcard.is_some())
            | u32::from(given.gamma.is_some()) << 1
            | u32::from(given.gamma_skips_mismatches) << 2,
        wildcard: given.wildcard.map_or(0, |wildcard| packed.pattern.alphabet.raw(wildcard)),
        on_unknown: match given.on_unknown {
            OnUnknown::Mismatch => 0,
            OnUnknown::Match => 1,
            OnUnknown::Reject => 2,
        },
        delta: 0,
        gamma: given.gamma.unwrap_or(0),
        deltas: ptr::null(),
        classes: ptr::null(),
        strict: packed.strict.as_ref().map_or(ptr::null(), |strict| strict.as_ptr()),
    };
    match &given.model {
        Model::Equal => {}
        Model::Classes(_) => {
            (query.model, query.classes, query.pattern.data) =
                (1, packed.classes.as_ptr(), ptr::null());
        }
        Model::Delta(delta) => (query.model, query.delta) = (2, *delta),
        Model::Deltas(deltas) => (query.model, query.deltas) = (2, deltas.as_ptr()),
        Model::LessThan => query.model = 3,
        Model::GreaterThan => query.model = 4,
    }
    query
}

fn hit(&Match { position, pattern, mismatches, distance }: &Match) -> Hit {
    Hit { position, pattern, mismatches, distance }
}

/// Runs `search` with a reporter that asks to stop once it has `limit` matches.
fn gather(limit: usize, search: impl FnOnce(Reporter, *mut c_void) -> i32) -> Outcome {
    unsafe extern "C" fn report(user: *mut c_void, found: &Match) -> c_int {
        // SAFETY: `user` is `state` below, which nothing else touches during the search.
        let (hits, limit): &mut (Vec<Hit>, usize) = unsafe { &mut *user.cast() };
        hits.push(hit(found));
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
fn stopped(status: i32) -> bool {
    assert!(status == OK || status == STOPPED, "status {status}");
    status == STOPPED
}

#[track_caller]
fn ok(status: i32) {
    assert_eq!(status, OK);
}
