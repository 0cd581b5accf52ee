//! The list of the methods for one query, from the most general to the most special.

/// Evaluates `$body` with `$M` as the method of this number. Where one gives up, those with lower
/// numbers take over.
macro_rules! with_method {
    ($number:expr, $M:ident => $body:expr) => {
        match $number {
            0 => with_method!(@one $M = fields::Fields, $body),
            1 => with_method!(@one $M = planes::Planes, $body),
            super::methods::LOOKUP => with_method!(@one $M = lookup::Lookup, $body),
            3 => with_method!(@one $M = sampling::Sampling, $body),
            _ => with_method!(@one $M = lookup::ShortLookup, $body),
        }
    };
    (@one $M:ident = $folder:ident::$method:ident, $body:expr) => {{
        type $M = super::$folder::$method;
        $body
    }};
}
pub(super) use with_method;

pub(super) const COUNT: u16 = 5;
/// The number of the one method whose work a set's queries can share.
pub(super) const LOOKUP: u16 = 2;
