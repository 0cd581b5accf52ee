//! One frame of zstd. `ruzstd` leaves three things to its caller: the checksum, the data that it
//! still holds at a fault, and making sure that there is memory for the window.

use std::io::{self, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::members::{Member, Source};
use crate::memory;

/// The most that `zstd` writes. Genomes are often compressed so, with `--long=31`.
const LARGEST_WINDOW: u64 = 1 << 31;
const LARGEST_BLOCK: u64 = 1 << 17;
/// An empty last block, and four bytes for a checksum.
const END_OF_FRAME: [u8; 7] = [1, 0, 0, 0, 0, 0, 0];
const ONE_BLOCK: BlockDecodingStrategy = BlockDecodingStrategy::UptoBlocks(1);

pub struct Frame {
    source: Source,
    decoder: FrameDecoder,
    /// How many bytes the decoder holds back. None until the header has been read.
    window: Option<u64>,
    /// How many of them there is known to be memory for.
    afforded: u64,
    /// Reported after all that came before it.
    fault: Option<io::Error>,
}

impl Member for Frame {
    fn open(source: Source) -> Self {
        // A new decoder takes memory as data comes. A used one would take the whole window at once.
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(LARGEST_WINDOW);
        Self { source, decoder, window: None, afforded: LARGEST_BLOCK, fault: None }
    }

    fn close(self) -> Source {
        self.source
    }
}

impl Frame {
    /// Returns the size of the window.
    fn read_header(&mut self) -> io::Result<u64> {
        let mut start = [0; 6];
        self.source.read_exact(&mut start)?;
        match self.decoder.reset(start.chain(&mut self.source)) {
            Ok(()) => {
                let [.., descriptor, window] = start;
                let is_single_segment = descriptor & 0x20 != 0;
                let size = (8 + u64::from(window & 7)) << (7 + (window >> 3));
                Ok(if is_single_segment { self.decoder.content_size() } else { size })
            }
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut content = self.source.by_ref().take(length.into());
                io::copy(&mut content, &mut io::sink())?;
                if content.limit() == 0 { Ok(0) } else { Err(ErrorKind::UnexpectedEof.into()) }
            }
            Err(FrameDecoderError::WindowSizeTooBig { requested, .. }) => {
                Err(too_large(requested, "the most is 2 GiB"))
            }
            Err(error) => Err(io::Error::other(error)),
        }
    }

    fn read_block(&mut self, window: u64) -> io::Result<()> {
        let held = window.min((self.decoder.blocks_decoded() as u64 + 1) * LARGEST_BLOCK);
        if held > self.afforded {
            // The decoder's buffer doubles, old and new side by side, and panics if it cannot.
            let both = usize::try_from(3 * self.afforded).unwrap_or(usize::MAX);
            if !memory::is_available(both) {
                return Err(too_large(window, "there is less"));
            }
            self.afforded *= 2;
        }
        self.decoder.decode_blocks(&mut self.source, ONE_BLOCK).map(drop).map_err(io::Error::other)
    }
}

impl Read for Frame {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let window = match self.window {
            Some(window) => window,
            None => self.read_header()?,
        };
        self.window = Some(window);
        while self.decoder.can_collect() == 0 {
            if self.decoder.is_finished() {
                let stored = self.decoder.get_checksum_from_data();
                let is_wrong = stored.is_some() && stored != self.decoder.get_calculated_checksum();
                let wrong = || is_wrong.then(|| io::Error::other("wrong checksum"));
                return self.fault.take().or_else(wrong).map_or(Ok(0), Err);
            }
            if let Err(fault) = self.read_block(window) {
                // Only the end of the frame makes the decoder give up its window.
                if self.decoder.decode_blocks(&END_OF_FRAME[..], ONE_BLOCK).is_err() {
                    return Err(fault);
                }
                self.fault = Some(fault);
            }
        }
        self.decoder.read(buffer)
    }
}

fn too_large(window: u64, advice: &str) -> io::Error {
    io::Error::new(ErrorKind::OutOfMemory, format!("its window has {} MiB; {advice}", window >> 20))
}
