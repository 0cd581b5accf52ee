//! The oracle's cases in the types of the core, and the core's answers in those of the oracle.

use std::ops::{ControlFlow, Range};
use std::sync::LazyLock;

use pkm_core::{
    Algorithm, Backend, BitOrder, Cursor, Error, Format, Match, OnUnknown, Options, Query,
    Searcher, Seq, Stream, Sum,
};
use pkm_testkit::{
    Buffer, Case, Feed, Fence, Hit, Model, Outcome, Packed, PackedQuery, Subject, backends_to_test,
};

/// Those that this processor has.
pub static BACKENDS: LazyLock<Vec<Backend>> = LazyLock::new(|| {
    let query = Query::equal(Seq::new(Format::BYTES, b"a", 1).unwrap());
    let is_there = |backend| Searcher::words(&[query], Options::default().backend(backend)).is_ok();
    backends_to_test(&[Backend::Portable, Backend::Avx2, Backend::Avx512, Backend::Neon], is_there)
});

pub const PAPER: [Algorithm; 5] =
    [Algorithm::Popcount, Algorithm::WordRam, Algorithm::Ac0, Algorithm::SmallK, Algorithm::LargeK];

/// The memory that the queries of `case` need, or `None` if `algorithm` refuses them and should.
pub fn words(
    case: &Case,
    queries: &[Query],
    options: Options,
    algorithm: Algorithm,
) -> Result<Option<usize>, String> {
    let forced = PAPER.into_iter().zip(pkm_testkit::Algorithm::FORCED).find(|it| it.0 == algorithm);
    let should_serve = forced.is_none_or(|(_, documented)| documented.serves(case));
    let options = options.algorithm(algorithm);
    match (Searcher::words(&queries, options).map_err(Error::from), should_serve) {
        (Ok(words), true) => Ok(Some(words)),
        (Err(Error::Unsupported), false) => Ok(None),
        (Ok(_), false) => Err(format!("{options:?} served what it should refuse")),
        (Err(error), _) => Err(format!("{options:?}: {error}")),
    }
}

pub fn seq(packed: &Packed) -> Seq<'_> {
    let order = if packed.msb_first { BitOrder::MsbFirst } else { BitOrder::LsbFirst };
    let format = Format::new(packed.alphabet.bits).unwrap();
    let format = format.with_order(order).with_signed(packed.alphabet.signed);
    let seq = Seq::at_bit(format, &packed.data.bytes, packed.data.first_bit, packed.len).unwrap();
    match &packed.unknown {
        Some(mask) => seq.with_unknown(&mask.bytes, mask.first_bit).unwrap(),
        None => seq,
    }
}

pub fn queries<'a>(case: &'a Case, packed: &'a [PackedQuery]) -> Vec<Query<'a>> {
    case.queries.iter().zip(packed).map(|(given, packed)| query(given, packed)).collect()
}

fn query<'a>(given: &'a pkm_testkit::Query, packed: &'a PackedQuery) -> Query<'a> {
    let pattern = seq(&packed.pattern);
    let mut query = match &given.model {
        Model::Equal => Query::equal(pattern),
        Model::Classes(_) => {
            let query = Query::classes(pattern.format(), &packed.classes);
            match &packed.pattern.unknown {
                Some(mask) => query.wild(&mask.bytes, mask.first_bit).unwrap(),
                None => query,
            }
        }
        Model::Delta(delta) => Query::delta(pattern, *delta),
        Model::Deltas(deltas) => Query::deltas(pattern, deltas),
        Model::LessThan => Query::less_than(pattern),
        Model::GreaterThan => Query::greater_than(pattern),
    };
    if let Some(wildcard) = given.wildcard {
        query = query.wildcard(packed.pattern.alphabet.raw(wildcard));
    }
    if let Some(gamma) = given.gamma {
        query = query.gamma(gamma);
    }
    if let Some(strict) = &packed.strict {
        query = query.strict(strict);
    }
    let sum = if given.gamma_skips_mismatches { Sum::Matching } else { Sum::All };
    query.k(given.k).sum(sum).on_unknown(match given.on_unknown {
        pkm_testkit::OnUnknown::Mismatch => OnUnknown::Mismatch,
        pkm_testkit::OnUnknown::Match => OnUnknown::Match,
        pkm_testkit::OnUnknown::Reject => OnUnknown::Reject,
    })
}

/// Memory that is not zero, and ends at a guard page.
pub fn dirty(words: usize) -> Buffer {
    Buffer::new(vec![0xA5; words * 8], Fence::After)
}

pub fn hit(Match { position, pattern, mismatches, distance, .. }: Match) -> Hit {
    Hit { position, pattern, mismatches, distance }
}

type Reporter<'a> = &'a mut dyn FnMut(Match) -> ControlFlow<()>;

/// Runs `search` with a reporter that breaks once it has `limit` matches.
pub fn gather(
    limit: usize,
    search: impl FnOnce(Reporter) -> Result<ControlFlow<()>, Error>,
) -> Outcome {
    let mut hits = Vec::new();
    let flow = search(&mut |found| {
        hits.push(hit(found));
        if hits.len() < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    Outcome { hits, stopped: flow.unwrap().is_break() }
}

pub struct Core<'m>(pub Searcher<'m>);

impl Subject for Core<'_> {
    fn search(&self, text: &Packed, limit: usize) -> Outcome {
        gather(limit, |report| self.0.search(&seq(text), report))
    }

    fn count(&self, text: &Packed) -> u64 {
        self.0.count(&seq(text)).unwrap()
    }

    fn best(&self, text: &Packed) -> Option<Hit> {
        self.0.best(&seq(text)).unwrap().map(hit)
    }

    fn best_and_rival(&self, text: &Packed, groups: Option<&[u32]>) -> Vec<Hit> {
        let group = |query| groups.map_or(query, |groups| groups[query as usize]);
        let ranking = self.0.best_and_rival(&seq(text), group).unwrap();
        ranking.best().into_iter().chain(ranking.rival()).map(hit).collect()
    }

    fn records(&self, text: &Packed, records: &[Range<usize>], _: usize) -> Vec<(usize, Hit)> {
        let mut hits = Vec::new();
        let flow = self.0.search_records(&seq(text), records.iter().cloned(), |record, found| {
            hits.push((record, hit(found)));
            ControlFlow::Continue(())
        });
        assert_eq!(flow, Ok(ControlFlow::Continue(())));
        hits
    }

    fn collect(&self, text: &Packed, cursor: &mut (u64, u32), capacity: usize) -> Outcome {
        let mut at = Cursor { position: cursor.0, pattern: cursor.1 };
        // The match at which the reporter breaks is left for the next call.
        let mut outcome =
            gather(capacity + 1, |report| self.0.search_from(&seq(text), &mut at, report));
        outcome.hits.truncate(outcome.hits.len() - usize::from(outcome.stopped));
        *cursor = (at.position, at.pattern);
        outcome
    }

    fn stream(&self, feeds: &[Feed]) -> Vec<Outcome> {
        let mut memory = dirty(Stream::words(&self.0));
        let mut stream = Stream::new(bytemuck::cast_slice_mut(&mut memory), self.0).unwrap();
        let call = |feed: &Feed| match feed {
            Feed::Chunk(chunk, limit) => gather(*limit, |report| stream.feed(&seq(chunk), report)),
            Feed::Reset => {
                stream.reset();
                Outcome::default()
            }
        };
        feeds.iter().map(call).collect()
    }
}
