//! The symbols of a stream that are still needed, by their positions.

use std::ops::Range;

use anyhow::{Result, ensure};
use pkm_core::Seq;

use crate::input::{BLOCK, Capture};
use crate::memory;

pub struct Window {
    capture: Capture,
    bytes: Vec<u8>,
    /// The bits of `bytes` that hold data.
    filled: usize,
    /// The position of the first symbol. It is a multiple of eight, as eight symbols are whole bytes.
    start: u64,
}

impl Window {
    pub fn new(capture: Capture) -> Self {
        Self { capture, bytes: Vec::new(), filled: 0, start: 0 }
    }

    fn width(&self) -> usize {
        self.capture.format.bits() as usize
    }

    /// The number of symbols read so far.
    pub fn end(&self) -> u64 {
        self.start + (self.filled / self.width()) as u64
    }

    /// Adds what one read gives. Returns whether there was any.
    pub fn read(&mut self) -> Result<bool> {
        let more = (self.filled.div_ceil(8) + BLOCK).saturating_sub(self.bytes.len());
        memory::reserve(&mut self.bytes, more)?;
        self.bytes.resize(self.bytes.len() + more, 0);
        let count = self.capture.append(&mut self.bytes, self.filled)?;
        self.filled += count;
        Ok(count > 0)
    }

    /// What has been read of `range`, none of which may have been forgotten.
    pub fn get(&self, range: Range<u64>) -> Seq<'_> {
        let (first, len) = (range.start - self.start, range.end.min(self.end()) - range.start);
        Seq::at_bit(self.capture.format, &self.bytes, first as usize * self.width(), len as usize)
            .expect("the window holds it")
    }

    pub fn forget_before(&mut self, position: u64) {
        let groups = position.saturating_sub(self.start) as usize / 8;
        let (old, all) = (groups * self.width(), self.filled.div_ceil(8));
        // Otherwise a long tail would be moved again after every short read.
        if 2 * old >= all {
            self.bytes.copy_within(old..all, 0);
            (self.start, self.filled) = (self.start + 8 * groups as u64, self.filled - 8 * old);
        }
    }

    /// After the last read. Less than a byte is padding.
    pub fn check_end(&self) -> Result<()> {
        let width = self.width();
        ensure!(
            self.filled % width < 8,
            "byte {}: the file ends inside a symbol of {width} bits",
            self.start / 8 * width as u64 + self.filled as u64 / 8
        );
        Ok(())
    }
}
