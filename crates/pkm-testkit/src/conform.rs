//! Holds every way to search against the oracle, through whichever interface.

use std::fmt::Debug;
use std::ops::Range;

use crate::case::{Case, Hit, Symbols};
use crate::dice::Dice;
use crate::guard::Fence;
use crate::pack::{self, Packed};

/// Nothing, or what went wrong.
pub type Verdict = Result<(), String>;

/// What one call reported.
#[derive(Debug, Default)]
pub struct Outcome {
    /// The matches, in the order in which they came.
    pub hits: Vec<Hit>,
    /// Whether the call said that it was stopped.
    pub stopped: bool,
}

/// One call on a stream.
#[derive(Debug)]
pub enum Feed {
    /// Search a chunk, with a limit as in [`Subject::search`].
    Chunk(Packed, usize),
    /// Go back to position 0. The outcome is empty.
    Reset,
}

/// A searcher for the queries of a case.
pub trait Subject {
    /// Searches with a reporter that asks to stop once it has `limit` matches.
    fn search(&self, text: &Packed, limit: usize) -> Outcome;

    /// Counts the matches.
    fn count(&self, text: &Packed) -> u64;

    /// Finds the best match.
    fn best(&self, text: &Packed) -> Option<Hit>;

    /// Finds the best match and its rival. Without `groups`, each query stands alone.
    fn best_and_rival(&self, text: &Packed, groups: Option<&[u32]>) -> Vec<Hit>;

    /// Searches records, for matches with the index of theirs: if it can, `batch` at a time.
    fn records(&self, text: &Packed, records: &[Range<usize>], batch: usize) -> Vec<(usize, Hit)>;

    /// Takes up to `capacity` matches from the position and query of `cursor` on, and advances it.
    fn collect(&self, text: &Packed, cursor: &mut (u64, u32), capacity: usize) -> Outcome;

    /// Makes these calls on a new stream, and returns the outcome of each.
    fn stream(&self, feeds: &[Feed]) -> Vec<Outcome>;
}

/// Checks that `subject` finds `expected`, the matches of `case`, in a plain search of `text`, at
/// the edges of blocks, and in one other way.
pub fn conforms(
    subject: &dyn Subject,
    case: &Case,
    text: &Packed,
    expected: &[Hit],
    dice: &mut Dice,
) -> Verdict {
    let dice = &mut dice.fork();
    searches(|limit| subject.search(text, limit), expected, dice)?;
    finds_at_edges(subject, case, text, expected, dice)?;
    match dice.below(5) {
        0 => {
            same("count", subject.count(text), expected.len() as u64)?;
            ranks(subject, case, text, expected, dice)
        }
        1 => collects(subject, case, text, expected, dice),
        2 => splits(subject, case, text, expected, dice),
        _ => streams(subject, case, expected, dice),
    }
}

/// Checks a function like [`Subject::search`]: run to the end, and now and then stopped early.
pub fn searches(search: impl Fn(usize) -> Outcome, expected: &[Hit], dice: &mut Dice) -> Verdict {
    reported(&search(usize::MAX), expected, usize::MAX)?;
    if !expected.is_empty() && dice.one_in(3) {
        let limit = dice.size(1..=expected.len());
        reported(&search(limit), expected, limit)
            .map_err(|fault| format!("stopping at match {limit}: {fault}"))?;
    }
    Ok(())
}

/// Names the first difference between two lists of matches.
pub fn same_hits<T: Debug + PartialEq>(found: &[T], expected: &[T]) -> Verdict {
    if found == expected {
        return Ok(());
    }
    let at = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
    Err(format!(
        "{} matches for {} expected; number {at} is {:?}, expected {:?}",
        found.len(),
        expected.len(),
        found.get(at),
        expected.get(at)
    ))
}

fn same<T: Debug + PartialEq>(what: &str, found: T, expected: T) -> Verdict {
    (found == expected).then_some(()).ok_or_else(|| format!("{what}: {found:?}, not {expected:?}"))
}

fn reported(outcome: &Outcome, all: &[Hit], limit: usize) -> Verdict {
    same_hits(&outcome.hits, &all[..limit.min(all.len())])?;
    same("stopped", outcome.stopped, limit <= all.len())
}

/// Kernels count their blocks from where a search starts. So this starts searches a likely block
/// length before the middle of a match, and wants all matches up to that one.
fn finds_at_edges(
    subject: &dyn Subject,
    case: &Case,
    text: &Packed,
    expected: &[Hit],
    dice: &mut Dice,
) -> Verdict {
    let far = expected.partition_point(|hit| hit.position < 512);
    let tries = (2000 / (expected.len() + case.queries.len())).min(8);
    for _ in (far..expected.len()).cycle().take(tries) {
        let last = dice.within(far..=expected.len() - 1);
        let Hit { position, pattern, .. } = expected[last];
        let edge = position as usize + dice.within(0..=case.queries[pattern as usize].m());
        let odd = dice.pick(&[1, 1, 3]);
        let most = (edge / odd).ilog2().min(15) as usize;
        let start = (edge - (odd << dice.within(most.saturating_sub(3)..=most))) as u64;
        let due =
            &expected[expected.partition_point(|hit| hit.position < start).min(last + 1)..=last];
        same_hits(&subject.collect(text, &mut (start, 0), due.len()).hits, due)
            .map_err(|fault| format!("collecting from {start}: {fault}"))?;
    }
    Ok(())
}

fn ranks(
    subject: &dyn Subject,
    case: &Case,
    text: &Packed,
    expected: &[Hit],
    dice: &mut Dice,
) -> Verdict {
    let groups: Option<Vec<u32>> = (dice.one_in(2))
        .then(|| case.queries.iter().map(|_| dice.pick(&[0, 1, u32::MAX])).collect());
    let group = |hit: &Hit| groups.as_ref().map_or(hit.pattern, |all| all[hit.pattern as usize]);
    let cost = |hit: &&Hit| (hit.mismatches, hit.distance);
    let best = expected.iter().min_by_key(cost);
    let rival = expected.iter().filter(|hit| Some(group(hit)) != best.map(group)).min_by_key(cost);
    same("best match", subject.best(text), best.copied())?;
    let both = best.into_iter().chain(rival).copied().collect();
    same("best match and rival", subject.best_and_rival(text, groups.as_deref()), both)
}

/// Cuts the text into records, with or without gaps between them.
fn splits(
    subject: &dyn Subject,
    case: &Case,
    text: &Packed,
    expected: &[Hit],
    dice: &mut Dice,
) -> Verdict {
    let m = case.queries[dice.within(0..=case.queries.len() - 1)].m();
    let sizes = dice.pick(&[0..=3, m - 1..=m + 1, 0..=4 * m, 0..=text.len]);
    let gaps = dice.pick(&[0..=0, 0..=0, 0..=3, 0..=1500]);
    let (mut records, mut end) = (Vec::new(), 0);
    while end < text.len && records.len() < 2500 {
        let start = text.len.min(end + dice.within(gaps.clone()));
        end = text.len.min(start + dice.within(sizes.clone()));
        records.push(start..end);
    }
    let within_record = |hit: &Hit| {
        let (start, m) = (hit.position as usize, case.queries[hit.pattern as usize].m());
        let index = records.partition_point(|record| record.end < start + m);
        let position = start.checked_sub(records.get(index)?.start)? as u64;
        Some((index, Hit { position, ..*hit }))
    };
    let due: Vec<_> = expected.iter().filter_map(within_record).collect();
    let batch = dice.size(due.len() / 12 + 1..=due.len() + 1);
    same_hits(&subject.records(text, &records, batch), &due)
        .map_err(|fault| format!("{} records of {sizes:?}, gaps {gaps:?}: {fault}", records.len()))
}

fn collects(
    subject: &dyn Subject,
    case: &Case,
    text: &Packed,
    expected: &[Hit],
    dice: &mut Dice,
) -> Verdict {
    let anywhere = (dice.within(0..=text.len + 1), dice.within(0..=case.queries.len()));
    let mut cursor = match dice.below(8) {
        0 => (u64::MAX, u32::MAX),
        1 | 2 => (anywhere.0 as u64, anywhere.1 as u32),
        3 if !expected.is_empty() => {
            let hit = dice.pick(expected);
            (hit.position, hit.pattern + dice.below(2) as u32)
        }
        _ => (0, 0),
    };
    let mut rest =
        &expected[expected.partition_point(|hit| (hit.position, hit.pattern) < cursor)..];
    // The call after the one that takes the last match must find nothing.
    for calls in 0.. {
        let capacity = if calls < 12 { dice.size(0..=rest.len() + 1) } else { rest.len() };
        let call = format!("collecting {capacity} from {cursor:?}");
        let outcome = subject.collect(text, &mut cursor, capacity);
        let (now, later) = rest.split_at(capacity.min(rest.len()));
        same_hits(&outcome.hits, now)
            .and(same("stopped", outcome.stopped, !later.is_empty()))
            .map_err(|fault| format!("{call}: {fault}"))?;
        if rest.is_empty() {
            break;
        }
        rest = later;
    }
    Ok(())
}

fn streams(subject: &dyn Subject, case: &Case, expected: &[Hit], dice: &mut Dice) -> Verdict {
    let last = |hit: &Hit| hit.position as usize + case.queries[hit.pattern as usize].m() - 1;
    let mut feeds = Vec::new();
    let mut due = Vec::new();
    // A first run that is cut short must leave no trace in the second.
    let runs = if dice.one_in(3) { &[true, false][..] } else { &[false] };
    for &cut_short in runs {
        let len = case.text.values.len();
        let chunks = chunks(case, if cut_short { dice.size(0..=len) } else { len }, dice);
        let mut hits = vec![Vec::new(); chunks.len() + 1];
        for hit in expected {
            hits[chunks.partition_point(|chunk| chunk.end <= last(hit))].push(*hit);
        }
        let mut stopped = false;
        for (range, hits) in chunks.into_iter().zip(hits) {
            let limit = if cut_short && dice.one_in(3) { dice.size(1..=9) } else { usize::MAX };
            let chunk = repack(case, range.clone(), dice);
            let call = format!("chunk {range:?}, MSB first: {}", chunk.msb_first);
            let stops = limit <= hits.len();
            feeds.push(Feed::Chunk(chunk, limit));
            due.push((call, hits, if stopped { 0 } else { limit }));
            stopped |= stops;
        }
        feeds.push(Feed::Reset);
        due.push(("reset".to_owned(), Vec::new(), usize::MAX));
    }
    let outcomes = subject.stream(&feeds);
    same("calls", outcomes.len(), due.len())?;
    outcomes.iter().zip(due).try_for_each(|(outcome, (call, hits, limit))| {
        reported(outcome, &hits, limit).map_err(|fault| format!("stream, {call}: {fault}"))
    })
}

/// Splits the first `len` symbols: into chunks of about the pattern's length, or tiny, or any.
fn chunks(case: &Case, len: usize, dice: &mut Dice) -> Vec<Range<usize>> {
    let m = case.queries[dice.within(0..=case.queries.len() - 1)].m();
    let sizes = dice.pick(&[1..=1, 0..=9, m.saturating_sub(2)..=m + 1, 0..=2 * m, 0..=len]);
    let most = (4000 / case.queries.len()).clamp(8, 150);
    let mut chunks = Vec::new();
    let mut start = 0;
    while start < len {
        let size = if chunks.len() == most {
            len
        } else if dice.one_in(20) {
            dice.size(0..=len)
        } else {
            dice.size(sizes.clone())
        };
        chunks.push(start..len.min(start + size));
        start += size;
    }
    chunks
}

/// A part of the text in bytes of its own, now and then laid out unlike its neighbours.
fn repack(case: &Case, range: Range<usize>, dice: &mut Dice) -> Packed {
    let mut chunk: Symbols = case.text.slice(range);
    chunk.msb_first ^= dice.one_in(6);
    chunk.offset = dice.pick(&[0, chunk.offset]);
    if !chunk.unknown.iter().flatten().any(|&flag| flag) {
        chunk.unknown = dice.one_in(6).then(|| vec![false; chunk.values.len()]);
    }
    let fence = if dice.one_in(8) { pack::fence(dice) } else { Fence::None };
    chunk.pack(case.alphabet, fence, dice)
}
