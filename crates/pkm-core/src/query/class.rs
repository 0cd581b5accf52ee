//! The set of text symbols that match at one pattern position, whatever the model.

use super::rules::{Accepts, Query, Rule};

#[derive(Clone, Copy)]
pub(crate) struct Class {
    /// Bit `n` is set if one of them has the low nibble `n`.
    pub nibbles: u16,
    /// How many they are, or [`MANY`](Self::MANY).
    pub size: u16,
    /// One of them, if there is any.
    pub last: u32,
}

impl Class {
    /// The size of a class of several symbols of more than 8 bits, which are not listed.
    pub const MANY: u16 = u16::MAX;

    #[inline(always)]
    pub fn new(query: &Query, rule: &Rule) -> Self {
        let (format, max) = (query.format(), query.format().max());
        let mut class = Self { nibbles: 0, size: 0, last: 0 };
        let add = |symbol: u32| {
            class = Self {
                nibbles: class.nibbles | 1 << (symbol % 16),
                size: class.size + 1,
                last: symbol,
            };
        };
        match rule.accepts {
            Accepts::Class(&[members]) if !rule.wild && query.wildcard.is_none() => {
                let members = members & u8::MAX >> (7 - max.min(7));
                let (size, last) =
                    (members.count_ones() as u16, members.checked_ilog2().unwrap_or(0));
                return Self { nibbles: members.into(), size, last };
            }
            Accepts::Ranks { low, span }
                if !rule.wild && query.wildcard.is_none() && (span == 0 || max < 256) =>
            {
                (0..span + 1).map(|step| (low + step) ^ format.bias()).for_each(add);
            }
            _ if max < 256 => {
                (0..max + 1).filter(|&symbol| Self::has(query, rule, symbol)).for_each(add)
            }
            _ => return Self { nibbles: u16::MAX, size: Self::MANY, last: 0 },
        }
        class
    }

    /// Whether `symbol` matches under `rule`.
    #[inline]
    pub fn has(query: &Query, rule: &Rule, symbol: u32) -> bool {
        rule.wild || query.wildcard == Some(symbol) || rule.accepts.contains(symbol, query.format())
    }
}
