//! Records and their letters.
//!
//! Nearly all lines are as long as the one before, and hold only A, C, G, T and N. Those are checked
//! and copied whole. Any other line is taken a run of bytes at a time.

use anyhow::{Result, anyhow, bail, ensure};

use super::foreign;
use super::scanner::{Scanner, line_end};
use crate::dna::alphabet::{is_base, is_iupac};
use crate::input::flags::Gaps;
use crate::input::{self, all, leading};
use crate::{message, name};

/// In bytes. Some programs name a record by its whole sequence.
const LONGEST_NAME: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Fasta,
    Fastq,
    /// GenBank or EMBL: annotations, numbered lines of bases, and `//`.
    Flat,
}

pub struct Reader {
    scanner: Scanner,
    gaps: Option<Gaps>,
    name: Vec<u8>,
    /// The line of the record's header.
    line: u64,
    records: u64,
    kind: Kind,
    /// Letters of this record so far, with the gaps that were skipped.
    len: u64,
    /// The length that the first line of a GenBank or EMBL record gives.
    stated_len: Option<u64>,
    /// The letters of the last whole line.
    width: usize,
}

impl Reader {
    pub fn new(source: input::Reader, gaps: Option<Gaps>) -> Self {
        let (scanner, name) = (Scanner::new(source), Vec::new());
        Self {
            scanner,
            gaps,
            name,
            line: 0,
            records: 0,
            kind: Kind::Fasta,
            len: 0,
            stated_len: None,
            width: 1,
        }
    }

    /// That of the record's header.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The first word of the record's header.
    #[inline]
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// Moves to the next record, if there is one. The last must have been read to its end.
    pub fn next_record(&mut self) -> Result<bool> {
        if self.records == 0 {
            self.check_start()?;
        }
        let scanner = &mut self.scanner;
        let (kind, marker) = loop {
            match scanner.peek()? {
                None => return Ok(false),
                Some(b'>') => break (Kind::Fasta, ">"),
                Some(b'@') => break (Kind::Fastq, "@"),
                Some(b';' | b'#') => scanner.skip_line()?,
                Some(_) if scanner.skip_space() => {}
                Some(_) if starts_with_word(scanner, "LOCUS") => break (Kind::Flat, "LOCUS"),
                Some(_) if scanner.ahead(5).starts_with(b"ID   ") => break (Kind::Flat, "ID"),
                Some(_) => return Err(self.not_a_record()),
            }
        };
        scanner.advance(marker.len());
        (self.kind, self.line, self.records, self.len) =
            (kind, scanner.line(), self.records + 1, 0);
        self.read_name()?;
        if kind == Kind::Flat {
            self.name.pop_if(|last| *last == b';');
            self.read_stated_len()?;
            self.skip_annotations()?;
        } else {
            self.scanner.skip_line()?;
        }
        Ok(true)
    }

    #[cold]
    fn check_start(&mut self) -> Result<()> {
        // FASTA is never held back, as it may come slowly down a pipe.
        let scanner = &mut self.scanner;
        if scanner.peek()? == Some(b'>') {
            return Ok(());
        }
        let head = scanner.ahead(foreign::HEAD);
        if let Some(advice) = foreign::advice(head) {
            bail!(advice);
        }
        if is_genbank_title(head) {
            while !starts_with_word(scanner, "LOCUS") {
                ensure!(scanner.peek()?.is_some(), "the file is truncated before its first record");
                scanner.skip_line()?;
            }
        }
        Ok(())
    }

    #[inline]
    fn read_name(&mut self) -> Result<()> {
        let (scanner, name) = (&mut self.scanner, &mut self.name);
        name.clear();
        while matches!(scanner.peek()?, Some(b' ' | b'\t')) {
            scanner.advance(1);
        }
        // Control characters are rare, and one comparison finds them and all spaces.
        loop {
            let room = LONGEST_NAME + 1 - name.len();
            scanner.take_while(room, |byte| byte > b' ', |run| name.extend_from_slice(run))?;
            ensure!(
                name.len() <= LONGEST_NAME,
                "line {}: record {}: a name has at most {LONGEST_NAME} bytes",
                self.line,
                name::quote(name)
            );
            let Some(control) = scanner.peek()?.filter(|byte| !byte.is_ascii_whitespace()) else {
                break;
            };
            name.push(control);
            scanner.advance(1);
        }
        if name.is_empty() {
            name.extend(format!("record_{}", self.records).bytes());
        }
        Ok(())
    }

    /// From the rest of a flat record's first line: `120 bp`, or `120 BP.` in EMBL.
    fn read_stated_len(&mut self) -> Result<()> {
        /// The standards allow 80 bytes.
        const LONGEST_LINE: usize = 200;
        let mut line = Vec::new();
        let is_in_line = |byte| byte != b'\n' && byte != b'\r';
        self.scanner.take_while(LONGEST_LINE, is_in_line, |run| line.extend_from_slice(run))?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        let words: Vec<_> = line.split([' ', '\t', '.']).filter(|it| !it.is_empty()).collect();
        let count =
            |unit| words.windows(2).find_map(|it| it[0].parse().ok().filter(|_| it[1] == unit));
        self.stated_len = count("bp");
        if count("aa").is_some() {
            return Err(self.fault("it is a protein: download its nucleotide record"));
        }
        self.scanner.skip_line()
    }

    /// Moves past the `//` of a flat record.
    #[cold]
    fn end_flat_record(&mut self) -> Result<()> {
        if let Some(stated) = self.stated_len.filter(|&stated| stated != self.len) {
            let cause = format!("it has {} bases, but its first line says {stated}", self.len);
            message::warn(self.fault(&cause));
        }
        self.scanner.skip_line()
    }

    /// Moves past the line that announces the bases of a GenBank or EMBL record.
    fn skip_annotations(&mut self) -> Result<()> {
        loop {
            let scanner = &mut self.scanner;
            if starts_with_word(scanner, "ORIGIN") || starts_with_word(scanner, "SQ") {
                return scanner.skip_line();
            } else if scanner.ahead(2).starts_with(b"//") || starts_with_word(scanner, "LOCUS") {
                return Err(self.fault("it has no bases: download it with its sequence"));
            } else if scanner.peek()?.is_none() {
                return Err(self.fault("the file is truncated before its bases"));
            }
            scanner.skip_line()?;
        }
    }

    /// Appends up to `count` letters, all of them IUPAC codes. Returns whether more may follow.
    pub fn read(&mut self, letters: &mut Vec<u8>, count: usize) -> Result<bool> {
        let full = letters.len().saturating_add(count);
        while letters.len() < full {
            self.read_even_lines(letters, full - letters.len());
            if letters.len() == full {
                break;
            }
            let scanner = &mut self.scanner;
            let next = scanner.peek()?;
            let marker = next.filter(|_| !scanner.has_letters);
            match (next, marker, self.kind) {
                (Some(byte), ..) if is_plain(byte) => self.read_run(letters, full - letters.len()),
                (_, Some(b'+'), Kind::Fastq) => return self.skip_quality().map(|()| false),
                (None, _, Kind::Fasta) | (_, Some(b'>' | b'@'), Kind::Fasta) => return Ok(false),
                (_, Some(b';' | b'#'), Kind::Fasta) => scanner.skip_line()?,
                (_, Some(b'/'), Kind::Flat) => return self.end_flat_record().map(|()| false),
                (Some(b'0'..=b'9' | b' '), _, Kind::Flat) => scanner.advance(1),
                (None, _, Kind::Fastq) => {
                    return Err(self.fault("the file ends before the '+' line"));
                }
                (None, _, Kind::Flat) => {
                    return Err(self.fault("the file is truncated before '//'"));
                }
                _ if scanner.skip_space() => {}
                (Some(byte), ..) => self.read_rare(byte, letters)?,
            }
        }
        Ok(true)
    }

    /// Appends the buffered lines that are plain, as wide as the last, and fit in `room`.
    #[inline]
    fn read_even_lines(&mut self, letters: &mut Vec<u8>, mut room: usize) {
        let (buffered, width) = (self.scanner.buffered(), self.width);
        let (mut rest, mut lines) = (buffered, 0);
        while width <= room
            && let Some((line, after)) = rest.split_at_checked(width)
            && let Some(end) = line_end(after)
            && all(line, is_plain)
        {
            letters.extend_from_slice(line);
            (rest, room, lines) = (&after[end..], room - width, lines + 1);
        }
        if lines > 0 {
            self.len += lines * width as u64;
            self.scanner.advance_lines(buffered.len() - rest.len(), lines);
        }
    }

    /// Appends the plain letters that are next, at most `room` of them.
    fn read_run(&mut self, letters: &mut Vec<u8>, room: usize) {
        let buffered = self.scanner.buffered();
        let (run, after) =
            buffered.split_at(leading(&buffered[..buffered.len().min(room)], is_plain));
        letters.extend_from_slice(run);
        let len = run.len();
        self.len += len as u64;
        if let Some(end) = line_end(after) {
            self.width = if self.scanner.has_letters { self.width } else { len };
            self.scanner.advance_lines(len + end, 1);
        } else {
            self.scanner.advance(len);
            self.scanner.has_letters = true;
        }
    }

    /// Takes `byte`, which is next: an ambiguity code, a mask or a gap.
    fn read_rare(&mut self, byte: u8, letters: &mut Vec<u8>) -> Result<()> {
        let fault = |cause: &str| {
            let (byte, column) = (byte.escape_ascii(), self.scanner.column());
            Err(self.fault(&format!("'{byte}' in column {column} {cause}")))
        };
        match (byte, self.gaps) {
            (b'X', _) | (b'-' | b'.' | b'~', Some(Gaps::Unknown)) => letters.push(b'N'),
            (b'x', _) => letters.push(b'n'),
            (b'-' | b'.' | b'~', Some(Gaps::Skip)) => {}
            (b'-' | b'.' | b'~', None) => return fault("is a gap: give --gaps skip|unknown"),
            _ if is_iupac(byte) => letters.push(byte),
            _ => return fault("is no base"),
        }
        self.len += 1;
        self.scanner.advance(1);
        self.scanner.has_letters = true;
        Ok(())
    }

    /// From the '+' to the end of the record.
    #[inline]
    fn skip_quality(&mut self) -> Result<()> {
        match line_end(&self.scanner.buffered()[1..]) {
            Some(end) => self.scanner.advance_lines(1 + end, 1),
            None => self.scanner.skip_line()?,
        }
        if let Ok(len @ 1..) = usize::try_from(self.len)
            && let Some((line, after)) = self.scanner.buffered().split_at_checked(len)
            && let Some(end) = line_end(after)
            && all(line, |byte| byte.is_ascii_graphic())
        {
            self.scanner.advance_lines(len + end, 1);
            return Ok(());
        }
        self.skip_wrapped_quality()
    }

    /// Qualities may start with '@', so only their number tells where they end.
    fn skip_wrapped_quality(&mut self) -> Result<()> {
        let (first_line, len, mut seen) = (self.scanner.line(), self.len, 0);
        while seen < len {
            let count = |run: &[u8]| seen += run.len() as u64;
            self.scanner.take_while(usize::MAX, |byte| byte.is_ascii_graphic(), count)?;
            if seen >= len {
                break;
            } else if self.scanner.peek()?.is_none() {
                return Err(self.fault(&format!("the file ends after {seen} of {len} qualities")));
            } else if !self.scanner.skip_space() {
                return Err(self.fault("a quality is no printable character"));
            }
        }
        ensure!(
            seen == len,
            "line {first_line}: record {}: the qualities are not as many as its {len} bases",
            name::quote(&self.name),
        );
        Ok(())
    }

    #[cold]
    fn fault(&self, cause: &str) -> anyhow::Error {
        anyhow!("line {}: record {}: {cause}", self.scanner.line(), name::quote(&self.name))
    }

    #[cold]
    fn not_a_record(&self) -> anyhow::Error {
        let cause = match self.kind {
            Kind::Fastq => "expected '@'",
            Kind::Flat => "expected the start of a record",
            Kind::Fasta => {
                "not FASTA, FASTQ, GenBank or .2bit: a record starts with '>' or '@' \
                 (to search raw data, give --bits)"
            }
        };
        anyhow!("line {}: {cause}", self.scanner.line())
    }
}

#[inline]
fn is_plain(letter: u8) -> bool {
    is_base(letter) | (letter | 0x20 == b'n')
}

/// The files of GenBank's own releases start with their name, such as `GBBCT1.SEQ`, and a title.
fn is_genbank_title(head: &[u8]) -> bool {
    head.trim_ascii_start().starts_with(b"GB")
        && memchr::memmem::find(head, b"Genetic Sequence Data Bank").is_some()
}

fn starts_with_word(scanner: &mut Scanner, word: &str) -> bool {
    let after = scanner.ahead(word.len() + 1).strip_prefix(word.as_bytes());
    after.is_some_and(|after| after.first().is_none_or(u8::is_ascii_whitespace))
}
