//! Checks queries, and writes them into the caller's memory as a [`Set`](crate::query::set::Set).

use bytemuck::Zeroable;

use crate::engine::{self, paper};
use crate::error::{Error, Refusal};
use crate::isa;
use crate::options::{Algorithm, Options};
use crate::packed::format::{BitOrder, Format};
use crate::query::record::Record;
use crate::query::set::{HEADER_WORDS, Header, MAGIC, MAX_QUERIES, Queries, RECORD_WORDS};

/// Checks every query and works out the header, which holds the size. Leaves in `options` the back
/// end that will run.
pub(super) fn measure<'q>(
    queries: &dyn Queries<'q>,
    options: &mut Options,
) -> Result<Header, Refusal> {
    let count = queries.count();
    if !(1..=MAX_QUERIES).contains(&count) {
        return Err(Error::QueryCount.into());
    }
    options.backend = isa::resolve(options.backend).ok_or(Error::Unsupported)?;
    let mut header = Header {
        magic: MAGIC,
        backend: options.backend as u8,
        algorithm: options.algorithm as u8,
        count: count as u32,
        words: (HEADER_WORDS + count * RECORD_WORDS) as u64,
        ..Header::zeroed()
    };
    for index in 0..count {
        admit(&mut header, options.algorithm, queries, index).map_err(|error| error.at(index))?;
    }
    header.table_words = engine::words(queries, *options, header.words);
    header.words += header.table_words;
    if header.words > isize::MAX as u64 / 8 {
        return Err(Error::Overflow.into());
    }
    Ok(header)
}

/// Checks one query and makes room for its body.
fn admit<'q>(
    header: &mut Header,
    algorithm: Algorithm,
    queries: &dyn Queries<'q>,
    index: usize,
) -> Result<(), Error> {
    let query = queries.query(index);
    let query = query.as_ref().map_err(|error| *error)?;
    query.check()?;
    let format = query.format();
    if index == 0 {
        header.format = format.with_order(BitOrder::LsbFirst).code();
    }
    format.agree(Format::from_code(header.format))?;
    if algorithm != Algorithm::Auto && !(cfg!(feature = "paper") && paper::serves(algorithm, query))
    {
        return Err(Error::Unsupported);
    }
    header.longest = header.longest.max(query.len() as u32);
    header.words += Record::body_words(query) as u64;
    Ok(())
}

/// Fills `memory`, which has the size that [`measure`] gave. This fails only if the queries have
/// changed since.
// Inlined, its locals lie under the calls of `measure` too, which RISC-V's larger frames cannot afford.
#[cfg_attr(target_arch = "riscv32", inline(never))]
pub(super) fn write<'q>(
    memory: &mut [u64],
    header: &Header,
    queries: &dyn Queries<'q>,
    options: Options,
) -> Option<()> {
    memory.fill(0);
    let stored_words = header.words - header.table_words;
    let (stored, tables) = memory.split_at_mut_checked(stored_words as usize)?;
    let (head, rest) = stored.split_first_chunk_mut::<HEADER_WORDS>()?;
    let (records, bodies) = rest.split_at_mut_checked(queries.count() * RECORD_WORDS)?;
    let mut body = 0;
    for (index, record) in records.as_chunks_mut::<RECORD_WORDS>().0.iter_mut().enumerate() {
        let Ok(query) = &queries.query(index) else { return None };
        *record = bytemuck::must_cast(Record::new(query, body));
        Record::write_body(query, bodies.get_mut(body..)?);
        body += Record::body_words(query);
    }
    engine::build(queries, options, stored_words, tables)?;
    // Last, so that memory that was left half written is no searcher.
    *head = bytemuck::must_cast(*header);
    Some(())
}
