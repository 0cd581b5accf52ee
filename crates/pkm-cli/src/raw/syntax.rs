//! How patterns of raw symbols are written, and how matches are written back in the same way.

use std::sync::Once;

use anyhow::{Context, Result, anyhow, bail, ensure};
use pkm_core::{Format, Seq};

use super::hex;
use crate::report::paint;
use crate::{message, name};

/// For each position, the raw bits of the symbols that it stands for: one, except in a class.
pub type Symbols = Vec<Vec<u32>>;

#[derive(Clone, Copy)]
pub enum Notation {
    /// One string of bits, with this many to a digit. It is cut into symbols from the left, and
    /// each has its highest bit first, whatever the bit order of the file.
    Digits(u32),
    Numbers,
    Text,
}

#[derive(Clone, Copy)]
pub struct Syntax {
    pub format: Format,
    /// Patterns are text, whatever they look like.
    pub text: bool,
    pub classes: bool,
    /// Patterns are hex digits, whatever they look like.
    pub hex: bool,
    /// The sign comes from a header, and not from `--signed`.
    pub is_wav: bool,
}

impl Syntax {
    pub fn parse(self, pattern: &[u8]) -> Result<(Notation, Symbols)> {
        let written = String::from_utf8_lossy(pattern);
        if self.hex {
            return self.digits(&hex::digits(&written, self.format.bits())?, 4);
        }
        let parsed = self.parse_as_it_looks(pattern);
        if self.text || !hex::resembles(&written, self.format.bits()) {
            return parsed;
        }
        let (notation, symbols) = parsed.map_err(|error| anyhow!("{error} (see --hex)"))?;
        if !matches!(notation, Notation::Digits(_)) {
            static WARNING: Once = Once::new();
            let kind =
                if matches!(notation, Notation::Text) { "text" } else { "one number a symbol" };
            let pattern = name::quote(pattern);
            WARNING.call_once(|| message::warn(format!("{pattern} is read as {kind}: see --hex")));
        }
        Ok((notation, symbols))
    }

    fn parse_as_it_looks(self, pattern: &[u8]) -> Result<(Notation, Symbols)> {
        let bits = self.format.bits();
        if self.text || bits == 8 && !self.is_numeric(pattern) {
            let plain = || pattern.iter().map(|&byte| vec![byte.into()]).collect();
            return Ok((
                Notation::Text,
                if self.classes { text_classes(pattern)? } else { plain() },
            ));
        }
        let pattern = String::from_utf8_lossy(pattern).to_ascii_lowercase();
        let pattern = pattern.trim();
        if items(pattern).eq([pattern]) && !pattern.contains(['|', '.']) {
            match pattern.split_at_checked(2) {
                Some(("0x", digits)) => return self.digits(digits, 4),
                Some(("0b", digits)) => return self.digits(digits, 1),
                _ if bits == 1 && !pattern.starts_with('-') => return self.digits(pattern, 1),
                _ => ensure!(bits != 8, "a number or text? Add a comma after it, or give --text"),
            }
        }
        match items(pattern).map(|item| self.item(item)).collect() {
            Ok(symbols) => Ok((Notation::Numbers, symbols)),
            Err(error) if bits == 1 => self.bits_in_groups(pattern).unwrap_or(Err(error)),
            Err(error) => Err(error),
        }
    }

    /// A sync word with spaces or commas in it: `0x1A 0xCF`, or `0001 1010`.
    fn bits_in_groups(self, pattern: &str) -> Option<Result<(Notation, Symbols)>> {
        if pattern.trim_start_matches(['{', '[', ' ']).starts_with("0x") {
            return Some(hex::digits(pattern, 1).and_then(|digits| self.digits(&digits, 4)));
        }
        let groups = || items(pattern).map(|group| group.strip_prefix("0b").unwrap_or(group));
        // In `1,0,11` a comma is missing, or a digit too many.
        let has_single = groups().rev().skip(1).any(|group| group.len() == 1);
        self.digits(&groups().collect::<String>(), 1).ok().filter(|_| !has_single).map(Ok)
    }

    /// Whether `pattern` is written as numbers, be they valid or not.
    pub fn is_numeric(self, pattern: &[u8]) -> bool {
        if self.hex {
            return str::from_utf8(pattern).is_ok_and(hex::is_hex);
        }
        let is_number = |word: &str| match word.trim_start_matches(['-', '+']).as_bytes() {
            [b'0', b'x' | b'X' | b'b' | b'B', _, ..] => true,
            [] => false,
            digits => digits.iter().all(u8::is_ascii_digit),
        };
        let is_class = |item: &str| {
            item == "*" || item.split('|').flat_map(|range| range.split("..")).all(is_number)
        };
        let is_item = |item| is_number(item) || self.classes && is_class(item);
        str::from_utf8(pattern)
            .is_ok_and(|text| items(text).next().is_some() && items(text).all(is_item))
    }

    /// The raw bits of a number or, at 8 bits, of one character.
    pub fn symbol(self, text: &str) -> Result<u32> {
        match text.as_bytes() {
            &[byte] if self.text || self.format.bits() == 8 && !byte.is_ascii_digit() => {
                Ok(byte.into())
            }
            _ => Ok(self.value(&text.to_ascii_lowercase())? as u32 & self.ones()),
        }
    }

    fn digits(self, digits: &str, per_digit: u32) -> Result<(Notation, Symbols)> {
        let mut string = Vec::new();
        for c in digits.chars().filter(|&c| c != '_') {
            let kind = if per_digit == 4 { "hex" } else { "binary" };
            let digit = c.to_digit(1 << per_digit);
            ensure!(digit.is_some() || self.hex && c == '?', "{c:?} is no {kind} digit");
            string.extend((0..per_digit).rev().map(|bit| digit.map(|digit| digit >> bit & 1)));
        }
        let (count, width) = (string.len(), self.format.bits() as usize);
        ensure!(count % width == 0, "its {count} bits are not whole symbols of {width}");
        ensure!(width <= 8 || !string.contains(&None), "? needs at most --bits 8");
        // A bit that may be either doubles the set.
        let append = |set: Vec<u32>, bit: &Option<u32>| {
            let bits = bit.map_or(0..=1, |bit| bit..=bit);
            set.into_iter().flat_map(|high| bits.clone().map(move |low| high << 1 | low)).collect()
        };
        let symbol = |bits: &[Option<u32>]| bits.iter().fold(vec![0], append);
        Ok((Notation::Digits(per_digit), string.chunks(width).map(symbol).collect()))
    }

    /// A number or, as a class, `*` or alternatives such as `1|4..7`.
    fn item(self, item: &str) -> Result<Vec<u32>> {
        let raw = |value: i64| value as u32 & self.ones();
        if !self.classes {
            return Ok(vec![raw(self.value(item)?)]);
        }
        if item == "*" {
            return Ok((0..=self.ones()).collect());
        }
        let mut set = Vec::new();
        for range in item.split('|') {
            let (first, last) = range.split_once("..").unwrap_or((range, range));
            let values = self.value(first)?..=self.value(last)?;
            ensure!(!values.is_empty(), "the range {range} runs backwards");
            set.extend(values.map(raw));
        }
        Ok(set)
    }

    /// A decimal number must be in the format's range. One in hex or binary is raw bits.
    fn value(self, number: &str) -> Result<i64> {
        let (digits, radix) = match number.split_at_checked(2) {
            Some(("0x", digits)) => (digits, 16),
            Some(("0b", digits)) => (digits, 2),
            _ => (number, 10),
        };
        let Ok(value) = i64::from_str_radix(digits, radix) else {
            bail!("{number:?} is no number")
        };
        let signed = self.format.is_signed() && radix == 10;
        let least = if signed { -(1 << (self.format.bits() - 1)) } else { 0 };
        let most = least + i64::from(self.ones());
        let hint = match (value < 0 && !signed, self.is_wav) {
            (true, false) => " (see --signed)",
            (true, true) if !self.format.is_signed() => " (8-bit WAV has no sign: silence is 128)",
            _ => "",
        };
        ensure!((least..=most).contains(&value), "{number} is not in {least} to {most}{hint}");
        Ok(extend(value as u32 & self.ones(), self.format))
    }

    fn ones(self) -> u32 {
        u32::MAX >> (32 - self.format.bits())
    }
}

fn items(list: &str) -> impl DoubleEndedIterator<Item = &str> {
    list.split(|c: char| c == ',' || c.is_whitespace()).filter(|item| !item.is_empty())
}

/// The value of a symbol's raw bits.
fn extend(symbol: u32, format: Format) -> i64 {
    let sign = i64::from(format.is_signed()) << (format.bits() - 1);
    (i64::from(symbol) ^ sign) - sign
}

/// Text with `.`, `[a-z_]`, `[^a-z]` and `\`, as in a regular expression.
fn text_classes(mut rest: &[u8]) -> Result<Symbols> {
    let literal = |rest: &mut &[u8]| {
        *rest = rest.strip_prefix(b"\\").unwrap_or(rest);
        let byte = rest.split_off_first().context("it ends inside a class or after a backslash");
        byte.map(|&byte| u32::from(byte))
    };
    let skip = |rest: &mut &[u8], byte: u8| rest.strip_prefix(&[byte]).map(|r| *rest = r).is_some();
    let mut classes = Vec::new();
    while !rest.is_empty() {
        classes.push(if skip(&mut rest, b'.') {
            (0..256).collect()
        } else if skip(&mut rest, b'[') {
            let (negated, mut ranges) = (skip(&mut rest, b'^'), Vec::new());
            while ranges.is_empty() || !skip(&mut rest, b']') {
                let first = literal(&mut rest)?;
                let is_range = !rest.starts_with(b"-]") && skip(&mut rest, b'-');
                let last = if is_range { literal(&mut rest)? } else { first };
                ensure!(first <= last, "a range runs backwards");
                ensure!(last < 128, "a class holds single bytes, so only ASCII");
                ranges.push(first..=last);
            }
            (0..256).filter(|byte| ranges.iter().any(|r| r.contains(byte)) != negated).collect()
        } else {
            vec![literal(&mut rest)?]
        });
    }
    Ok(classes)
}

impl Notation {
    /// Writes `window`, turned back if it is `inverted`, with colour on the positions `is_marked`.
    pub fn spell(
        self,
        window: &Seq,
        inverted: bool,
        is_marked: impl Fn(usize) -> bool,
        out: &mut Vec<u8>,
    ) {
        let symbol = |j: usize| window.get(j).unwrap_or_default() ^ u32::from(inverted);
        match self {
            Self::Digits(per_digit) => {
                out.extend(if per_digit == 4 { b"0x" } else { b"0b" });
                let (width, per_digit) = (window.format().bits() as usize, per_digit as usize);
                let bit = |at: usize| symbol(at / width) as usize >> (width - 1 - at % width) & 1;
                for first in (0..window.len() * width).step_by(per_digit) {
                    let mut bits = first..first + per_digit;
                    let digit = bits.clone().fold(0, |digit, at| digit << 1 | bit(at));
                    paint(out, &[b"0123456789ABCDEF"[digit]], bits.any(|at| is_marked(at / width)));
                }
            }
            Self::Numbers => {
                let mut digits = itoa::Buffer::new();
                for j in 0..window.len() {
                    out.extend((j > 0).then_some(b','));
                    let value = extend(symbol(j), window.format());
                    paint(out, digits.format(value).as_bytes(), is_marked(j));
                }
            }
            Self::Text => {
                for j in 0..window.len() {
                    match symbol(j) as u8 {
                        byte @ (b' '..=b'[' | b']'..=b'~') => paint(out, &[byte], is_marked(j)),
                        byte => {
                            paint(out, byte.escape_ascii().to_string().as_bytes(), is_marked(j))
                        }
                    }
                }
            }
        }
    }
}
