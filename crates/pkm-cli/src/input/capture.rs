//! Files of bits and samples. However they are stored, they come out as packed symbols.

use std::io::{self, Cursor, Read};
use std::mem;

use anyhow::{Result, anyhow, bail, ensure};
use pkm_core::{BitOrder, Format};

use super::coding::Coding;
use super::compression::decompress;
use super::encoding::decode;
use super::flags::Storage;
use super::resemblance::Watcher;
use super::stream::{BLOCK, Reader};
use super::wav;
use crate::message;

/// What the flags say of a file.
#[derive(Clone, Copy)]
pub struct Request {
    pub storage: Option<Storage>,
    pub bits: Option<u32>,
    pub order: BitOrder,
    pub signed: bool,
    /// From 1.
    pub channel: Option<u16>,
}

pub struct Capture {
    pub format: Format,
    source: Source,
}

enum Source {
    Packed(Reader, Option<Watcher>),
    Unpacked(Unpacked),
}

impl Capture {
    /// `name` is for warnings.
    pub fn open(reader: Reader, name: String, request: Request) -> Result<Self> {
        let Request { storage, bits, order, signed, channel } = request;
        let format =
            |bits, signed| Format::new(bits).map(|f| f.with_order(order).with_signed(signed));
        let is_wav = storage.map_or(bits.is_none(), |storage| storage == Storage::Wav);
        ensure!(is_wav || channel.is_none(), "--channel needs --format wav");
        let mut reader = if storage.is_none() && !is_wav { reader } else { decompress(reader)? };
        let coding = match (storage, bits) {
            (Some(Storage::Packed), None) => bail!("--format packed needs --bits"),
            (None | Some(Storage::Packed), Some(bits)) => {
                let watcher = storage.is_none().then(|| Watcher::new(name, Storage::Packed, bits));
                let source = Source::Packed(reader, watcher);
                return Ok(Self { format: format(bits, signed)?, source });
            }
            (None | Some(Storage::Wav), _) => {
                let header = wav::Header::read(&mut reader)?;
                let format = format(wav_bits(&header, request)?, header.is_signed())?;
                let coding = Coding::Wav { header, channel: wav_channel(&header, channel)? };
                let source = Source::Unpacked(Unpacked::new(reader, name, coding, header.size));
                return Ok(Self { format, source });
            }
            (Some(Storage::Bytes), Some(9..)) => bail!("--format bytes needs at most --bits 8"),
            (Some(Storage::Bytes), _) => Coding::Bytes,
            (_, Some(2..)) => bail!("digits and soft symbols are single bits: give --bits 1"),
            (Some(Storage::Digits), _) => {
                reader = decode(reader)?;
                Coding::Digits { in_comment: false }
            }
            (Some(Storage::SoftI8), _) => Coding::SoftI8,
            (Some(Storage::SoftF32), _) => Coding::SoftF32,
        };
        let soft = storage.filter(|it| matches!(it, Storage::SoftI8 | Storage::SoftF32));
        let watcher = soft.map(|storage| Watcher::new(name.clone(), storage, 1));
        let source =
            Source::Unpacked(Unpacked { watcher, ..Unpacked::new(reader, name, coding, None) });
        Ok(Self { format: format(bits.unwrap_or(1), signed)?, source })
    }

    pub fn is_wav(&self) -> bool {
        matches!(self.source, Source::Unpacked(Unpacked { coding: Coding::Wav { .. }, .. }))
    }

    /// Appends what one read gives to the first `filled` bits of `buffer`, and returns how many
    /// bits that adds: none only at the end. A fault is returned after all that came before it.
    ///
    /// `buffer` needs room for [`BLOCK`] more bytes. Between calls it must keep its last bits,
    /// but may lose symbols at its start, in multiples of eight.
    pub fn append(&mut self, buffer: &mut [u8], filled: usize) -> Result<usize> {
        match &mut self.source {
            Source::Packed(reader, watcher) => {
                let room = &mut buffer[filled / 8..];
                let count = reader.read(room)?;
                watcher.iter_mut().for_each(|watcher| watcher.see(&room[..count]));
                Ok(8 * count)
            }
            Source::Unpacked(source) => source.append(self.format, buffer, filled),
        }
    }
}

/// The valid bits of a sample or, on request, all that it takes.
fn wav_bits(header: &wav::Header, request: Request) -> Result<u32> {
    let bits = request.bits.unwrap_or(header.bits);
    ensure!(
        bits == header.bits || bits as usize == 8 * header.sample_size,
        "its samples have {} bits: leave out --bits",
        header.bits
    );
    ensure!(
        header.is_signed() || !request.signed,
        "its samples have no sign, and silence is 128: leave out --signed"
    );
    Ok(bits)
}

/// Counted from 0.
fn wav_channel(header: &wav::Header, channel: Option<u16>) -> Result<usize> {
    match (channel.map(usize::from), header.channels) {
        (None, 1) => Ok(0),
        (Some(channel), channels) if (1..=channels).contains(&channel) => Ok(channel - 1),
        (_, 1) => bail!("has one channel: leave out --channel"),
        (_, channels) => bail!("has {channels} channels: give --channel, from 1 to {channels}"),
    }
}

/// Symbols that have to be decoded and then packed.
struct Unpacked {
    reader: Reader,
    name: String,
    watcher: Option<Watcher>,
    coding: Coding,
    /// The bytes that should come, if that is known, and those that have been decoded.
    size: Option<u64>,
    decoded: u64,
    /// The first `waiting` are the start of a unit.
    bytes: Vec<u8>,
    waiting: usize,
    /// Between calls, those since the last multiple of eight. They are packed again with the next,
    /// so that packing always starts at a whole byte.
    symbols: Vec<u32>,
    fault: Option<anyhow::Error>,
}

impl Unpacked {
    fn new(reader: Reader, name: String, coding: Coding, size: Option<u64>) -> Self {
        let (bytes, symbols) = (vec![0; BLOCK], Vec::new());
        Self {
            reader,
            name,
            watcher: None,
            coding,
            size,
            decoded: 0,
            bytes,
            waiting: 0,
            symbols,
            fault: None,
        }
    }

    fn append(&mut self, format: Format, buffer: &mut [u8], filled: usize) -> Result<usize> {
        let (old, width) = (self.symbols.len(), format.bits() as usize);
        while self.symbols.len() == old {
            self.fault.take().map_or(Ok(()), Err)?;
            if !self.read(format)? {
                return Ok(0);
            }
        }
        let (all, start) = (self.symbols.len(), (filled - old * width) / 8);
        pkm_core::pack(format.with_signed(false), &self.symbols, &mut buffer[start..])?;
        self.symbols.drain(..all - all % 8);
        Ok((all - old) * width)
    }

    /// Decodes what one read gives. Returns whether there was any.
    fn read(&mut self, format: Format) -> Result<bool> {
        let seen = self.decoded + self.waiting as u64;
        let left = self.size.map_or(u64::MAX, |size| size - seen);
        let count = self.reader.by_ref().take(left).read(&mut self.bytes[self.waiting..])?;
        if let Some(watcher) = &mut self.watcher {
            watcher.see(&self.bytes[self.waiting..][..count]);
        }
        if count == 0 {
            if let Some(size) = self.size {
                ensure!(left == 0, "truncated WAV file: it has {seen} of {size} bytes of data");
                let mut next = Vec::new();
                self.reader.by_ref().take(wav::TRAILER_START).read_to_end(&mut next)?;
                if size == 0 && !wav::is_trailer(&next) {
                    let rest = mem::replace(&mut self.reader, Box::new(io::empty()));
                    (self.reader, self.size) = (Box::new(Cursor::new(next).chain(rest)), None);
                    return Ok(true);
                } else if next.len() as u64 == wav::TRAILER_START && !wav::is_trailer(&next) {
                    message::warn(format!(
                        "{}: only the {size} bytes of data in its header are searched, but more \
                         follow: if they are samples, use `sox --ignore-length in.wav out.wav`",
                        self.name
                    ));
                }
                // A checksum of compressed data comes after the last chunk.
                io::copy(&mut self.reader, &mut io::sink())?;
            }
            ensure!(self.waiting == 0, "byte {seen}: the data ends inside a sample");
            return Ok(false);
        }
        let end = self.waiting + count;
        let whole = end - end % self.coding.unit();
        if let Err((at, cause)) =
            self.coding.decode(&self.bytes[..whole], format, &mut self.symbols)
        {
            self.fault = Some(anyhow!("byte {}: {cause}", self.decoded + at as u64));
        }
        self.bytes.copy_within(whole..end, 0);
        (self.decoded, self.waiting) = (self.decoded + whole as u64, end - whole);
        Ok(true)
    }
}
