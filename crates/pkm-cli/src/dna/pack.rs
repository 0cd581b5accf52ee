//! `pkm pack`.

use std::collections::HashSet;
use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use pkm_core::dna;

use super::alphabet::{CODE, ORDER, is_base};
use super::fastx;
use super::target::Target;
use super::twobit::Writer;
use crate::args::Pack;
use crate::input::{BLOCK, Content, Input, leading};
use crate::progress::Progress;
use crate::{memory, message, name};

pub fn pack(args: &Pack) -> Result<()> {
    let cannot_write = || format!("cannot write {}", args.output.display());
    let (inputs, progress) = Input::all(&args.files, args.sequences)?;
    let target = Target::new(args).with_context(cannot_write)?;
    let mut writer = Writer::new(target.spool().with_context(cannot_write)?);
    let (mut names, mut warnings) = (HashSet::new(), Vec::new());
    for input in &inputs {
        let mut packer = Packer::new(input, &progress).with_context(|| input.name())?;
        while let Some(record) = packer.next(&mut names).with_context(|| input.name())? {
            let Record { len, gaps, lower, packed } = &record;
            writer
                .add(packer.reader.name(), *len, [gaps, lower], packed)
                .with_context(cannot_write)?;
        }
        warnings.extend(packer.warnings().map(|warning| format!("{}: {warning}", input.name())));
    }
    // An empty input is what a failed download leaves; it should not replace a good file.
    ensure!(!names.is_empty(), "the input holds no record");
    target.write(writer).with_context(cannot_write)?;
    drop(progress);
    warnings.iter().for_each(message::warn);
    Ok(())
}

#[derive(Default)]
struct Record {
    len: u32,
    gaps: Vec<Range<u32>>,
    lower: Vec<Range<u32>>,
    packed: Vec<u8>,
}

/// Packs the records of one file.
struct Packer {
    reader: fastx::Reader,
    letters: Vec<u8>,
    mask: Vec<u8>,
    /// How many ambiguity codes became N, and the first record with one.
    lost: Option<(u64, String)>,
    first_non_ascii: Option<String>,
}

impl Packer {
    fn new(input: &Input, progress: &Progress) -> Result<Self> {
        let Content::Text(text) = input.content(progress)? else { bail!("is .2bit already") };
        let (reader, mask) = (fastx::Reader::new(text, input.gaps()), vec![0; BLOCK / 8]);
        Ok(Self { reader, letters: Vec::new(), mask, lost: None, first_non_ascii: None })
    }

    fn next(&mut self, names: &mut HashSet<Vec<u8>>) -> Result<Option<Record>> {
        if !self.reader.next_record()? {
            return Ok(None);
        }
        let (name, line) = (self.reader.name().to_vec(), self.reader.line());
        let place = || format!("line {line}: record {}", name::quote(&name));
        ensure!(
            name.len() <= Writer::LONGEST_NAME,
            "{}: .2bit names have at most 255 bytes",
            place()
        );
        ensure!(names.insert(name.clone()), "{}: .2bit cannot hold two of one name", place());
        if !name.is_ascii() {
            self.first_non_ascii.get_or_insert_with(place);
        }
        let (mut record, mut more) = (Record::default(), true);
        while more {
            self.letters.clear();
            more = self.reader.read(&mut self.letters, BLOCK)?;
            let lost = record.append(&self.letters, &mut self.mask).with_context(place)?;
            if lost > 0 {
                self.lost.get_or_insert_with(|| (0, name::quote(&name))).0 += lost;
            }
        }
        Ok(Some(record))
    }

    fn warnings(self) -> impl Iterator<Item = String> {
        let lost = self.lost.map(|(count, first)| {
            format!("ambiguity codes became N: {count}, the first in record {first}")
        });
        let name = self.first_non_ascii.map(|place| {
            format!("{place}: the name is not ASCII, which Biopython and others cannot read")
        });
        lost.into_iter().chain(name)
    }
}

impl Record {
    /// Adds letters after a whole number of bytes. Returns how many were codes that .2bit lacks.
    fn append(&mut self, letters: &[u8], mask: &mut [u8]) -> Result<u64> {
        let (first, at) = (self.len, self.packed.len());
        let len = first.checked_add(letters.len() as u32);
        self.len = len.context(".2bit records have fewer than 2^32 bases")?;
        memory::reserve(&mut self.packed, letters.len().div_ceil(4))?;
        self.packed.resize(at + letters.len().div_ceil(4), 0);
        dna::pack(letters, CODE, ORDER, &mut self.packed[at..], Some(mask))?;
        add_runs(&mut self.gaps, first, letters, |letter| !is_base(letter));
        add_runs(&mut self.lower, first, letters, |letter| letter.is_ascii_lowercase());
        let is_lost = |letter: u8| !is_base(letter) & (letter | 0x20 != b'n');
        Ok(letters.iter().map(|&letter| u32::from(is_lost(letter))).sum::<u32>().into())
    }
}

/// Adds the runs that pass `test` among `letters`, which start at base `first`.
fn add_runs(runs: &mut Vec<Range<u32>>, first: u32, letters: &[u8], test: impl Fn(u8) -> bool) {
    let mut end = 0;
    loop {
        let start = end + leading(&letters[end..], |letter| !test(letter));
        end = start + leading(&letters[start..], &test);
        let run = first + start as u32..first + end as u32;
        match runs.last_mut() {
            _ if run.is_empty() => return,
            Some(last) if last.end == run.start => last.end = run.end,
            _ => runs.push(run),
        }
    }
}
