//! Noticing that bytes which are searched as packed or soft symbols look like something else.

use super::coding::BETWEEN_DIGITS;
use super::compression::Compression;
use super::flags::Storage;
use super::wav;
use crate::message;

/// Bytes that are judged: enough for statistics, and soon there on a slow stream.
const SAMPLE: usize = 4096;
/// Fewer bytes than this may look like anything by chance.
const FEWEST: usize = 32;

/// No statistic tells bytes with a sign from those that are 1 above 127, which read as the inverse.
const SOFT_BYTES: (&str, &str) =
    ("soft symbols", "soft-i8 (unsigned ones then read inverted: add --both-polarities)");
const DOUBLES: (&str, &str) = ("64-bit floats", "soft-f32, once they are converted to 32 bits");

/// Gathers the start of a file as it passes, so that the search never waits for it.
pub struct Watcher {
    name: String,
    /// How the bytes are read.
    storage: Storage,
    bits: u32,
    sample: Vec<u8>,
    /// Zeros before the sample. Every format may start with silence, so they tell nothing.
    silence: usize,
    is_done: bool,
}

impl Watcher {
    pub fn new(name: String, storage: Storage, bits: u32) -> Self {
        Self { name, storage, bits, sample: Vec::new(), silence: 0, is_done: false }
    }

    /// Takes the next bytes; none at the end. Warns at most once.
    pub fn see(&mut self, mut bytes: &[u8]) {
        if self.is_done {
            return;
        }
        let is_end = bytes.is_empty();
        if self.sample.is_empty() {
            let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
            (self.silence, bytes) = (self.silence.wrapping_add(zeros), &bytes[zeros..]);
        }
        self.sample.extend(bytes.iter().take(SAMPLE - self.sample.len()));
        self.is_done = is_end || self.sample.len() == SAMPLE;
        if !self.is_done {
            return;
        }
        let (kind, verdict) = match self.storage {
            Storage::Packed => ("packed", self.verdict()),
            _ => ("soft", self.soft_verdict()),
        };
        if let Some((what, format)) = verdict {
            let name = &self.name;
            message::warn(format!(
                "{name}: searched as {kind} symbols, but it looks like {what}: see --format {format}"
            ));
        }
    }

    /// As [`Self::verdict`], for bytes that are read as soft symbols.
    fn soft_verdict(&self) -> Option<(&str, &str)> {
        let sample = &self.sample[..];
        if sample.len() < FEWEST {
            return None;
        }
        let aligned = |size: usize| &sample[self.silence.wrapping_neg() % size..];
        let floats = aligned(size_of::<f32>());
        // Soft bytes of a size near 64 pass for floats too, but from any byte on.
        let has_floats = are_floats(floats) && !are_floats(&floats[1..]);
        if wav::is_signature(sample) {
            Some(("a WAV file", "wav"))
        } else if are_digits(sample) {
            Some(("the characters 0 and 1", "digits"))
        } else if sample.iter().all(|it| it.is_ascii_graphic() || it.is_ascii_whitespace()) {
            Some(("text", "digits, which reads 0 and 1"))
        } else if are_doubles(aligned(size_of::<f64>())) {
            Some(DOUBLES)
        } else if self.storage == Storage::SoftI8 {
            has_floats.then_some(("floats", "soft-f32"))
        } else if sample.iter().all(|&byte| byte <= 1) {
            Some(("one symbol a byte", "bytes"))
        } else {
            (!are_floats(floats) && are_soft_bytes(sample)).then_some(SOFT_BYTES)
        }
    }

    /// What the sample looks like, and the format that reads that.
    fn verdict(&self) -> Option<(&str, &str)> {
        let sample = &self.sample[..];
        let start = if self.silence == 0 { sample } else { &[] };
        let first_float = self.silence.wrapping_neg() % size_of::<f32>();
        if let Some(compression) = Compression::of(start) {
            Some((compression.name(), "packed"))
        } else if wav::is_signature(start) && start.get(8..12) == Some(b"WAVE") {
            Some(("a WAV file", "wav"))
        } else if sample.is_empty() || sample.len() + self.silence.min(FEWEST) < FEWEST {
            None
        } else if self.bits < 8 && sample.iter().all(|byte| byte >> self.bits.max(2) == 0) {
            // GNU Radio's correlator puts a flag in the second bit.
            Some(("one symbol a byte", "bytes"))
        } else if self.bits > 1 || sample.len() < FEWEST {
            None
        } else if are_digits(sample) {
            Some(("the characters 0 and 1", "digits"))
        } else if are_doubles(&sample[self.silence.wrapping_neg() % size_of::<f64>()..]) {
            Some(DOUBLES)
        } else if are_floats(&sample[first_float..]) {
            Some(("floats", "soft-f32"))
        } else {
            are_soft_bytes(sample).then_some(SOFT_BYTES)
        }
    }
}

/// In UTF-8 or UTF-16, perhaps after a byte-order mark.
fn are_digits(sample: &[u8]) -> bool {
    let marks = [&b"\xEF\xBB\xBF"[..], b"\xFF\xFE", b"\xFE\xFF"];
    let text = marks.iter().find_map(|mark| sample.strip_prefix(*mark)).unwrap_or(sample);
    let lines = text.split(|byte| b"\r\n".contains(byte));
    let rest = lines.flat_map(|line| line.iter().take_while(|&&byte| byte != b'#'));
    let mut digits = rest.filter(|&byte| *byte != 0 && !BETWEEN_DIGITS.contains(byte));
    digits.clone().count() >= FEWEST / 4 && digits.all(|byte| b"01".contains(byte))
}

/// Of random bytes, one float in six has a size that a demodulator would give.
fn are_floats(sample: &[u8]) -> bool {
    let sizes = || sample.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes).abs());
    let plausible = sizes().filter(|size| (1e-7..1e6).contains(size)).count();
    let nonzero = sizes().filter(|&size| size != 0.0).count();
    plausible >= FEWEST / 4 && 100 * plausible >= 99 * nonzero
}

/// Two floats pass for a double too, but the low half of a double is zero or random.
fn are_doubles(sample: &[u8]) -> bool {
    let doubles = sample.as_chunks::<8>().0;
    let is_plausible = |&bytes: &[u8; 8]| {
        let size = f64::from_le_bytes(bytes).abs();
        size == 0.0 || (1e-7..1e6).contains(&size)
    };
    let low_halves: Vec<u8> = doubles.iter().flat_map(|bytes| &bytes[..4]).copied().collect();
    doubles.len() >= FEWEST / 2
        && doubles.iter().all(is_plausible)
        && doubles.iter().filter(|&&bytes| bytes != [0; 8]).count() >= FEWEST / 2
        && !are_floats(&low_halves)
}

/// Soft symbols have both signs, and sizes that gather round one value.
fn are_soft_bytes(sample: &[u8]) -> bool {
    /// The deviation of the sizes over their mean. It is 0.58 for random bytes, give or take
    /// 0.5 over the root of their number, and 0.45 where one symbol in 50 has the wrong sign.
    const RANDOM_SPREAD: f64 = 0.58;
    /// Five times that uncertainty.
    const MARGIN: f64 = 2.5;
    let count = sample.len() as f64;
    let mean = |value: fn(i8) -> f64| {
        sample.iter().map(|byte| value(byte.cast_signed())).sum::<f64>() / count
    };
    let size = mean(|soft| f64::from(soft).abs());
    let spread = (mean(|soft| f64::from(soft).powi(2)) / size.powi(2) - 1.0).max(0.0).sqrt();
    let positive = mean(|soft| f64::from(soft > 0));
    // Packed bits that alternate, as a radio's preamble does, look the same.
    let preamble = mean(|soft| f64::from(soft == 0x55 || soft == !0x55));
    spread < RANDOM_SPREAD - MARGIN / count.sqrt()
        && (0.2..0.8).contains(&positive)
        && preamble < 0.1
}
