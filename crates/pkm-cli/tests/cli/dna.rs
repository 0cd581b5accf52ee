//! What is found in DNA, against a brute-force search of the letters.

use std::fmt::Write;

use pkm_testkit::Dice;

use crate::support::{Folder, assert_lines, bed, letters};

const CODES: &str = "A:A C:C G:G T:T R:AG Y:CT S:CG W:AT K:GT M:AC B:CGT D:AGT H:ACT V:ACG N:ACGT";

fn meaning(code: char) -> &'static str {
    &CODES.split(' ').find(|entry| entry.starts_with(code)).unwrap()[2..]
}

fn reverse_complement(letters: &str) -> String {
    let mate = |c| "TGCAYRSWMKVHDBN".chars().nth("ACGTRYSWKMBDHVN".find(c).unwrap()).unwrap();
    letters.chars().rev().map(mate).collect()
}

struct Setup {
    records: Vec<String>,
    patterns: Vec<String>,
    k: usize,
    strand: &'static str,
    pam: String,
    pam_end: u8,
    exact: usize,
    text_n: &'static str,
}

impl Setup {
    fn draw(dice: &mut Dice) -> Self {
        let pool = dice.pick(&["ACGT", "ACGTacgtNn", "AACCGGTTRYKMBV"]);
        let some =
            |dice: &mut Dice, count, pools: &[&str], lengths: std::ops::RangeInclusive<usize>| {
                let one = |_| {
                    let (pool, len) = (dice.pick(pools), dice.within(lengths.clone()));
                    letters(dice, pool, len)
                };
                (0..count).map(one).collect::<Vec<_>>()
            };
        let patterns = dice.within(1..=3);
        Self {
            records: some(dice, 6, &[pool], 0..=60),
            patterns: some(dice, patterns, &["ACGT", "ACGTRYSWKMBDHVN"], 1..=7),
            k: dice.within(0..=3),
            strand: dice.pick(&["both", "forward", "reverse"]),
            pam: dice.pick(&["", "", "NG", "V"]).into(),
            pam_end: dice.pick(&[3, 5]),
            exact: dice.pick(&[0, 0, 2, 99]),
            text_n: dice.pick(&["mismatch", "match", "reject"]),
        }
    }

    fn fasta(&self) -> String {
        self.records
            .iter()
            .enumerate()
            .map(|(i, bases)| format!(">r{i} about\n{bases}\n"))
            .collect()
    }

    fn command(&self) -> String {
        let Self { k, strand, pam, pam_end, exact, text_n, .. } = self;
        let pam =
            if pam.is_empty() { String::new() } else { format!("--pam {pam} --pam-end {pam_end}") };
        let patterns = self.patterns.join(" -p ");
        format!(
            "search -k {k} --strand {strand} {pam} --exact-3prime {exact} --text-n {text_n} -p {patterns}"
        )
    }

    /// The window with its mismatches in lower case, if it matches.
    fn compare(&self, pattern: &str, window: &str) -> Option<String> {
        let own = pattern.chars().zip((0..pattern.len()).rev().map(|to_end| to_end < self.exact));
        let mut codes: Vec<_> = own.collect();
        let at = if self.pam_end == 3 { codes.len() } else { 0 };
        codes.splice(at..at, self.pam.chars().map(|code| (code, true)));
        let shown = codes.into_iter().zip(window.chars()).map(|((code, strict), base)| {
            let matches = match self.text_n {
                _ if "ACGT".contains(base) => meaning(code).contains(base),
                "reject" => return None,
                rule => rule == "match" || code == 'N',
            };
            if matches { Some(base) } else { (!strict).then(|| base.to_ascii_lowercase()) }
        });
        shown
            .collect::<Option<String>>()
            .filter(|s| s.matches(char::is_lowercase).count() <= self.k)
    }

    fn expected(&self) -> String {
        let mut out = String::new();
        for (record, bases) in self.records.iter().enumerate() {
            let bases = bases.to_uppercase();
            for (start, pattern) in
                (0..bases.len()).flat_map(|s| self.patterns.iter().map(move |p| (s, p)))
            {
                let end = start + pattern.len() + self.pam.len();
                let Some(window) = bases.get(start..end) else { continue };
                for (sign, skip, window) in
                    [('+', "reverse", window), ('-', "forward", &reverse_complement(window))]
                {
                    if let Some(shown) =
                        self.compare(pattern, window).filter(|_| self.strand != skip)
                    {
                        let k = shown.matches(char::is_lowercase).count();
                        writeln!(out, "r{record}\t{start}\t{end}\t{pattern}\t{k}\t{sign}\t{shown}")
                            .unwrap();
                    }
                }
            }
        }
        out
    }
}

fn column(line: &str, index: usize) -> &str {
    line.split('\t').nth(index).unwrap()
}

fn best_of(all: &str) -> String {
    let lines: Vec<_> = all.split_inclusive('\n').collect();
    let records = lines.chunk_by(|a, b| column(a, 0) == column(b, 0));
    records.map(|lines| *lines.iter().min_by_key(|line| column(line, 4)).unwrap()).collect()
}

fn counts_of(all: &str, patterns: &[String]) -> String {
    let count = |pattern: &str| all.lines().filter(|line| column(line, 3) == pattern).count();
    patterns.iter().map(|pattern| format!("{pattern}\t{}\n", count(pattern))).collect()
}

#[test]
fn every_option_agrees_with_brute_force() {
    let mut matches = 0;
    for seed in 0..150 {
        let mut setup = Setup::draw(&mut Dice::new(seed));
        setup.patterns.sort();
        setup.patterns.dedup();
        let (folder, command, all) =
            (Folder::with(setup.fasta()), setup.command(), setup.expected());
        assert_lines(&folder.ok(&format!("{command} in")), &all, &command);
        assert_lines(&folder.ok(&format!("{command} --best in")), &best_of(&all), &command);
        assert_eq!(folder.ok(&format!("{command} --count in")), counts_of(&all, &setup.patterns));
        matches += all.lines().count();
        if !setup.fasta().contains(['R', 'Y', 'K', 'M', 'B', 'V']) {
            folder.ok("pack in -o packed");
            assert_lines(&folder.ok(&format!("{command} packed")), &all, &command);
        }
    }
    assert!(matches > 10_000);
}

/// Every window matches on some strand here, so one lost or doubled at a cut would show. The
/// records end before, at and after the cuts, which come every 2^17 bases.
#[test]
fn records_cut_into_batches_lose_nothing_on_any_number_of_threads() {
    let dice = &mut Dice::new(1);
    let mut records =
        Vec::from([131_069, 2, 5, 0, 131_078, 9].map(|len| letters(dice, "ACGT", len)));
    records[4].replace_range(131_050..131_077, &"N".repeat(27));
    let setup = Setup {
        records,
        patterns: vec!["GATTACA".into(), "RNN".into()],
        k: 0,
        strand: "both",
        pam: String::new(),
        pam_end: 3,
        exact: 0,
        text_n: "match",
    };
    let (folder, command, all) = (Folder::with(setup.fasta()), setup.command(), setup.expected());
    folder.ok("pack in -o packed");
    for rest in ["-j 1 in", "-j 3 in", "-j 2 packed"] {
        assert_lines(&folder.ok(&format!("{command} {rest}")), &all, rest);
    }
    assert_eq!(folder.ok(&format!("{command} -j 3 --count in")), counts_of(&all, &setup.patterns));
}

#[test]
fn a_match_is_found_once_wherever_it_lies_across_a_cut() {
    let pattern = "GGGCCGCGGC";
    for start in 131_072 - 11..=131_073 {
        let fasta = format!(">r\n{}{pattern}{}\n", "A".repeat(start), "A".repeat(start % 3 * 7));
        let folder = Folder::with(fasta);
        folder.ok("pack in -o packed");
        let line = format!("r {start} {} {pattern} 0 + {pattern}", start + 10);
        assert_eq!(folder.ok(&format!("search -p {pattern} in packed")), bed(&[&line, &line]));
    }
}

#[test]
fn the_best_match_of_a_long_record_may_come_in_any_batch() {
    let gap = "A".repeat(140_000);
    let folder =
        Folder::with(format!(">a\nGGCTGC{gap}GGCCGC{gap}GGCCGC\n>a\nGGCTGC\n>b\nAAAAAAA\n"));
    let expected = bed(&["a 140006 140012 GGCCGC 0 + GGCCGC", "a 0 6 GGCCGC 1 + GGCtGC"]);
    assert_eq!(folder.ok("search -k 1 -j 3 --best -p GGCCGC in"), expected);
}

#[test]
fn no_match_spans_two_records_or_files() {
    let folder = Folder::with(">a\nCCCGAT\n>b\nTACCCC\n>c\nGAT").and("next", ">d\nTAC\n");
    folder.ok("pack in -o packed");
    // .2bit pads a record with T.
    assert_eq!(folder.ok("search -p GATTAC -p GATT in next packed"), "");
}

#[test]
fn the_longest_pattern_is_found() {
    let pattern = letters(&mut Dice::new(2), "ACGT", 65_536);
    let folder = Folder::with(format!(">r\n{}{pattern}\n", "A".repeat(131_000)))
        .and("p", format!(">long\n{pattern}\n"))
        .and("longer", format!(">long\n{pattern}A\n"));
    assert_eq!(folder.ok("search -f p in"), bed(&[&format!("r 131000 196536 long 0 + {pattern}")]));
    folder.refuses("search -f longer in", "1 to 65536 symbols");
}
