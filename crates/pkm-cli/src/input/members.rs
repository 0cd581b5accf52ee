//! Compressed files as a row of members, as `cat`, `bgzip` and `pbzip2` make them.

use std::io::{self, BufRead, BufReader, Read};

use super::stream::Reader;

pub type Source = BufReader<Reader>;
pub type Gzip = flate2::bufread::GzDecoder<Source>;
pub type Bzip2 = bzip2::bufread::BzDecoder<Source>;

/// A decoder that stops at the end of one member.
pub trait Member: Read {
    fn open(source: Source) -> Self;

    fn close(self) -> Source;

    /// Whether a file that ends with this member, if it is not empty, has been cut.
    fn needs_end_mark(&self) -> bool {
        false
    }
}

pub struct Members<M> {
    /// None at the end.
    member: Option<M>,
    /// Whether the member has given any byte.
    has_data: bool,
}

impl<M: Member> Members<M> {
    pub fn new(source: Source) -> Self {
        Self { member: Some(M::open(source)), has_data: false }
    }
}

impl<M: Member> Read for Members<M> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                self.has_data |= count > 0;
                return Ok(count);
            }
            let must_go_on = self.has_data && member.needs_end_mark();
            if let Some(mut source) = self.member.take().map(M::close)
                && skip_padding(&mut source)?
            {
                *self = Self::new(source);
            } else if must_go_on {
                return Err(io::Error::other("bgzip's end mark is missing"));
            }
        }
        Ok(0)
    }
}

/// Skips the zeros that tapes and block devices add. Returns whether anything follows them.
fn skip_padding(source: &mut Source) -> io::Result<bool> {
    loop {
        let rest = source.fill_buf()?;
        match rest.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!rest.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}

impl Member for Gzip {
    fn open(source: Source) -> Self {
        Self::new(source)
    }

    fn close(self) -> Source {
        self.into_inner()
    }

    /// bgzip marks each member with a field named BC, and ends a file with an empty member.
    fn needs_end_mark(&self) -> bool {
        let mut fields = self.header().and_then(|header| header.extra()).unwrap_or_default();
        while let [a, b, low, high, rest @ ..] = fields {
            let len = u16::from_le_bytes([*low, *high]);
            if (a, b, len) == (&b'B', &b'C', 2) {
                return true;
            }
            fields = rest.get(len.into()..).unwrap_or_default();
        }
        false
    }
}

impl Member for Bzip2 {
    fn open(source: Source) -> Self {
        Self::new(source)
    }

    fn close(self) -> Source {
        self.into_inner()
    }
}
