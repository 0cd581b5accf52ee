//! What a heading says of its column.

/// Words for the column of the patterns,
const PATTERN: &str = "sequence sequences seq sequenz secuencia séquence pattern patterns motif";
/// for that of their names,
const NAME: &str = "name names id uid identifier label";
/// and for either.
const EITHER: &str = "primer primers oligo oligos guide guides spacer protospacer barcode \
    barcodes probe probes adapter target index forward reverse dna rna grna sgrna crrna to";
/// Words for columns that are neither. Many could be read as IUPAC codes.
const REMARK: &str = "strand start end stop pos position chr chrom tm gc rank batch mw data tag \
    length score pam note notes comment comments description scale purification pool lane well";
const FORWARD: &str = "forward fwd fw for f fp left l sense i7 p7";
const REVERSE: &str = "reverse rev rv r rp right antisense i5 p5";

/// Which of a pair.
#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Forward,
    Reverse,
}

impl Side {
    /// The side that one of [`words`] stands for.
    pub fn of(word: &str) -> Option<Self> {
        let sides = [(FORWARD, Self::Forward), (REVERSE, Self::Reverse)];
        sides.into_iter().find(|(list, _)| is_one_of(word, list)).map(|(_, side)| side)
    }

    /// The same for a cell that says nothing else.
    pub fn of_cell(cell: &[u8]) -> Option<Self> {
        Self::of(str::from_utf8(cell).ok()?)
    }
}

pub struct Heading(Vec<String>);

impl Heading {
    pub fn new(cell: &[u8]) -> Self {
        /// In bytes. A longer cell is not looked at.
        const LONGEST: usize = 200;
        let cell = String::from_utf8_lossy(if cell.len() > LONGEST { &[] } else { cell });
        let cell = cell.replace(['′', '’'], "'").replace("5'", "").replace("3'", "");
        Self(
            words(&cell.replace("gRNA", "grna ").replace("crRNA", "crrna "))
                .map(|(_, word)| word.to_lowercase())
                .collect(),
        )
    }

    fn has(&self, list: &str) -> bool {
        self.0.iter().any(|word| is_one_of(word, list))
    }

    /// Whether it has only known words, as `Primer sequence (5'-3')` has.
    pub fn is_clear(&self) -> bool {
        let is_known = |word: &String| [PATTERN, NAME, EITHER].iter().any(|it| is_one_of(word, it));
        !self.0.is_empty() && self.0.iter().all(is_known)
    }

    /// Whether it has any known word, as `Cas9 target` has.
    pub fn is_likely(&self) -> bool {
        [PATTERN, NAME, EITHER, REMARK].iter().any(|list| self.has(list)) || self.side().is_some()
    }

    pub fn says_pattern(&self) -> bool {
        self.has(PATTERN) && !self.has(NAME)
    }

    pub fn is_surely_pattern(&self) -> bool {
        self.is_clear() && self.says_pattern()
    }

    pub fn says_name(&self) -> bool {
        self.has(NAME)
    }

    pub fn says_remark(&self) -> bool {
        self.has(REMARK) && !self.has(NAME)
    }

    pub fn side(&self) -> Option<Side> {
        let mut sides = self.0.iter().filter_map(|word| Side::of(word));
        let first = sides.next().filter(|_| !self.has("complement comp compl"))?;
        sides.all(|side| side == first).then_some(first)
    }

    /// Whether this heads the first of a pair, and `other` the second: `Fwd primer` and `Rev primer`,
    /// or `index` and `index2`.
    pub fn is_before(&self, other: &Self) -> bool {
        let without = |heading: &Self, marks: &str| {
            heading.0.iter().filter(|word| !is_one_of(word, marks)).cloned().collect::<Vec<_>>()
        };
        match (self.side(), other.side()) {
            (Some(own), Some(other)) => (own, other) == (Side::Forward, Side::Reverse),
            _ => other.has("2 b") && without(self, "1 a") == without(other, "2 b"),
        }
    }
}

/// The words and numbers of a heading or a name, with their places: `guideId2` has three, and `i7` one.
pub fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| !c.is_alphanumeric());
        let mut pairs = rest.chars().zip(rest.char_indices().skip(1));
        let end = pairs.find(|&(last, (at, next))| {
            let is_index = at == 1 && matches!((last, next), ('i' | 'I' | 'p' | 'P', '5' | '7'));
            !next.is_alphanumeric()
                || last.is_lowercase() && next.is_uppercase()
                || last.is_numeric() != next.is_numeric() && !is_index
        });
        let (start, word) = (text.len() - rest.len(), end.map_or(rest, |(_, (at, _))| &rest[..at]));
        rest = &rest[word.len()..];
        (!word.is_empty()).then_some((start, word))
    })
}

fn is_one_of(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}
