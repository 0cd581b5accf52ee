//! `pkm pcr`, against every pairing of the primers' sites.

use std::fmt::Write;

use pkm_testkit::Dice;

use crate::bases::{CUT, Files, Strands, compare, reverse_complement, words};
use crate::support::{Folder, bed, letters};

struct Setup {
    pairs: Vec<Vec<String>>,
    k: usize,
    exact: usize,
    min_length: usize,
    max_length: usize,
    text_n: &'static str,
    circular: bool,
}

impl Setup {
    fn draw(dice: &mut Dice) -> Self {
        let pair = |dice: &mut Dice| words(dice, 2, &["ACGT", "ACGTRYSWKMBDHVN"], 2..=6);
        let min_length = dice.pick(&[0, 0, 12]);
        Self {
            pairs: (0..dice.within(1..=3)).map(|_| pair(dice)).collect(),
            k: dice.within(0..=2),
            exact: dice.pick(&[0, 1, 99]),
            min_length,
            max_length: min_length + dice.pick(&[1, 5, 30, 3000]),
            text_n: dice.pick(&["mismatch", "match", "reject"]),
            circular: dice.one_in(2),
        }
    }

    fn command(&self) -> String {
        let Self { k, exact, min_length, max_length, text_n, .. } = self;
        let mut command = format!("pcr -k {k} --exact-3prime {exact} --text-n {text_n}");
        write!(command, " --min-length {min_length} --max-length {max_length}").unwrap();
        for pair in &self.pairs {
            write!(command, " --forward {} --reverse {}", pair[0], pair[1]).unwrap();
        }
        command + if self.circular { " --circular" } else { "" }
    }

    fn mismatches(
        &self,
        bases: &Strands,
        primer: &str,
        start: usize,
        reverse: bool,
    ) -> Option<usize> {
        let window = bases.window(start, primer.len(), reverse)?;
        let is_strict = |j| primer.len() - j <= self.exact;
        compare(primer, is_strict, window, self.k, self.text_n).map(|(_, count)| count)
    }

    /// Appends the products of one record as BED and as FASTA.
    fn amplify(&self, record: usize, bases: &Strands, (bed, fasta): &mut (String, String)) {
        let kinds = self.pairs.iter().flat_map(|pair| [(pair, '+', 0), (pair, '-', 1)]);
        for (start, (pair, sign, left)) in
            (0..bases.len).flat_map(|s| kinds.clone().map(move |k| (s, k)))
        {
            let (name, left, right) = (pair.join("/"), &pair[left], &pair[1 - left]);
            let Some(first) = self.mismatches(bases, left, start, false) else { continue };
            for len in self.min_length.max(left.len()).max(right.len())..=self.max_length {
                let end = start + len;
                let Some(product) = bases.window(start, len, sign == '-') else { break };
                if let Some(second) = self.mismatches(bases, right, end - right.len(), true) {
                    writeln!(bed, "r{record}\t{start}\t{end}\t{name}\t{}\t{sign}", first + second)
                        .unwrap();
                    writeln!(fasta, ">{name}::r{record}:{start}-{end}({sign})\n{product}").unwrap();
                }
            }
        }
    }

    /// Returns how many products there were.
    fn check(&self, records: &[String]) -> usize {
        let mut expected = Default::default();
        for (record, bases) in records.iter().enumerate() {
            self.amplify(record, &Strands::new(bases, self.circular), &mut expected);
        }
        let files = Files::new(records);
        files.check(&self.command(), &expected.0);
        files.check(&(self.command() + " --fasta"), &expected.1);
        expected.0.lines().count()
    }
}

#[test]
fn every_option_agrees_with_brute_force() {
    let check = |seed| {
        let dice = &mut Dice::new(seed);
        let pool = dice.pick(&["ACGT", "ACGTacgtNn", "AACCGGTTRYKMBV"]);
        Setup::draw(dice).check(&words(dice, 4, &[pool], 0..=50))
    };
    assert!((0..80).map(check).sum::<usize>() > 10_000);
}

#[test]
fn products_may_lie_across_cuts() {
    let dice = &mut Dice::new(1);
    let records = [CUT + 700, 40].map(|len| letters(dice, "ACGT", len));
    for circular in [false, true] {
        let setup = Setup {
            pairs: vec![vec!["GATR".into(), "CCAT".into()]],
            k: 0,
            exact: 0,
            min_length: 0,
            max_length: 400,
            text_n: "mismatch",
            circular,
        };
        assert!(setup.check(&records) > 2000);
    }
}

#[test]
fn a_product_may_be_longer_than_a_batch() {
    let (forward, reverse, gap) = ("GGCCGTGC", "CCGGTCGG", "A".repeat(2 * CUT));
    let files = Files::new(&[[&gap, forward, &gap, &reverse_complement(reverse), &gap].concat()]);
    let (start, len) = (gap.len(), gap.len() + 16);
    let line = bed(&[&format!("r0 {start} {} {forward}/{reverse} 0 +", start + len)]);
    for (most, expected) in [(len - 1, ""), (len, &line), (u32::MAX as usize, &line)] {
        files.check(
            &format!("pcr --forward {forward} --reverse {reverse} --max-length {most}"),
            expected,
        );
    }
}

#[test]
fn wrong_flags_are_refused() {
    let folder = Folder::with(">r\nACGT\n");
    let cases = [
        ("in", "--forward"),
        ("--forward AC in", "one --reverse for each --forward"),
        ("--forward AC --reverse GX in", "reverse primer \"GX\""),
        ("--forward AC --reverse= in", "the reverse primer is missing"),
        ("--forward AC --reverse GT --min-length 3001 in", "--max-length is 3000"),
        ("-f - <in", "standard input cannot hold both"),
    ];
    for (flags, cause) in cases {
        folder.refuses(&format!("pcr {flags}"), cause);
    }
}
