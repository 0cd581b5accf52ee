//! Bytes that are read once, from start to end.

use std::io::{self, Cursor, ErrorKind, Read};

pub type Reader = Box<dyn Read + Send>;

/// The size of a read: large enough to make system calls rare, small enough to stay in cache.
pub const BLOCK: usize = 1 << 16;

/// The first bytes of `reader`, enough to tell its format, and a reader that still starts with them.
pub fn peek(mut reader: Reader) -> io::Result<(Vec<u8>, Reader)> {
    /// That of xz.
    const LONGEST_SIGNATURE: u64 = 6;
    let mut head = Vec::new();
    reader.by_ref().take(LONGEST_SIGNATURE).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(reader))))
}

/// Makes the errors of `decoder` say which format is at fault.
pub fn named(format: &'static str, decoder: impl Read + Send + 'static) -> Reader {
    struct Named<R>(&'static str, R);

    impl<R: Read> Read for Named<R> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let format = self.0;
            self.1.read(buffer).map_err(|error| match error.kind() {
                _ if error.raw_os_error().is_some() => error,
                ErrorKind::OutOfMemory => {
                    io::Error::other(format!("the {format} data needs too much memory ({error})"))
                }
                _ => io::Error::other(format!("truncated or corrupt {format} data ({error})")),
            })
        }
    }

    Box::new(Named(format, decoder))
}
