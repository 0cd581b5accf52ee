//! What is found in DNA, against a brute-force search of the letters.

use pkm_testkit::Dice;

use crate::answers::{Ask, Found};
use crate::bases::{CUT, Files, Strands, compare, words};
use crate::support::{Folder, assert_refused, bed, letters, text};

#[derive(Clone)]
struct Setup {
    patterns: Vec<String>,
    k: usize,
    strand: &'static str,
    pams: &'static [&'static str],
    pam_end: u8,
    exact: usize,
    text_n: &'static str,
    circular: bool,
}

impl Setup {
    fn of(patterns: &[&str]) -> Self {
        Self {
            patterns: patterns.iter().map(|&pattern| pattern.into()).collect(),
            k: 0,
            strand: "both",
            pams: &[],
            pam_end: 3,
            exact: 0,
            text_n: "mismatch",
            circular: false,
        }
    }

    fn draw(dice: &mut Dice) -> Self {
        let patterns = dice.within(1..=3);
        Self {
            patterns: words(dice, patterns, &["ACGT", "ACGTRYSWKMBDHVN"], 1..=7),
            k: dice.within(0..=3),
            strand: dice.pick(&["both", "forward", "reverse"]),
            pams: dice.pick(&[
                &[][..],
                &[],
                &["NG"],
                &["V"],
                &["NR", "SG", "NR"],
                &["NNS", "R", "KN"],
            ]),
            pam_end: dice.pick(&[3, 5]),
            exact: dice.pick(&[0, 0, 2, 99]),
            text_n: dice.pick(&["mismatch", "match", "reject"]),
            circular: dice.one_in(3),
        }
    }

    fn command(&self, ask: &Ask) -> String {
        let Self { k, strand, pams, pam_end, exact, text_n, .. } = self;
        let mut command = format!("search -k {k} --strand {strand} --exact-3prime {exact}");
        command += &format!(" --text-n {text_n} -p {} {}", self.patterns.join(" -p "), ask.flags());
        if !pams.is_empty() {
            command += &format!(" --pam-end {pam_end} --pam {}", pams.join(" --pam "));
        }
        command + if self.circular { " --circular" } else { "" }
    }

    /// The match of a pattern's own bases at `at`, with the shortest PAM that it has: its start,
    /// its letters and its mismatches.
    fn site(
        &self,
        bases: &Strands,
        pattern: &str,
        (at, reverse): (usize, bool),
        k: usize,
    ) -> Option<(usize, String, usize)> {
        let with = |pam: &str| {
            let (whole, own) = match self.pam_end {
                3 => ([pattern, pam].concat(), 0..pattern.len()),
                _ => ([pam, pattern].concat(), pam.len()..pam.len() + pattern.len()),
            };
            let lead = if reverse == (self.pam_end == 3) { pam.len() } else { 0 };
            let start = match self.circular {
                true => (at + bases.len * lead - lead) % bases.len,
                false => at.checked_sub(lead)?,
            };
            let is_strict = |j| !own.contains(&j) || own.end - j <= self.exact;
            let window = bases.window(start, whole.len(), reverse)?;
            compare(&whole, is_strict, window, k, self.text_n).map(|(shown, k)| (start, shown, k))
        };
        let pams = if self.pams.is_empty() { &[""] } else { self.pams };
        pams.iter().filter_map(|pam| with(pam)).min_by_key(|(_, shown, _)| shown.len())
    }

    fn matches(&self, record: usize, bases: &Strands, ask: &Ask) -> Vec<Found> {
        let mut all = Vec::new();
        let k = self.k + ask.best.unwrap_or(0);
        for (pattern, name) in self.patterns.iter().enumerate() {
            for (sign, reverse, skip) in [('+', false, "reverse"), ('-', true, "forward")] {
                let places = (0..bases.len).filter(|_| self.strand != skip);
                for (start, shown, mismatches) in
                    places.filter_map(|at| self.site(bases, name, (at, reverse), k))
                {
                    let (end, record_len) = (start + shown.len(), bases.len);
                    let line =
                        format!("r{record}\t{start}\t{end}\t{name}\t{mismatches}\t{sign}\t{shown}");
                    let found = Found {
                        record,
                        record_len,
                        start,
                        end,
                        pattern,
                        mismatches,
                        distance: 0,
                        line,
                    };
                    all.push(((start, pattern, reverse, end), found));
                }
            }
        }
        all.sort_by_key(|(order, _)| *order);
        all.into_iter().map(|(_, found)| found).collect()
    }

    /// Returns how many lines there were.
    #[track_caller]
    fn check(&self, records: &[String], files: &Files, asks: &[Ask]) -> usize {
        let strands: Vec<_> = records.iter().map(|it| Strands::new(it, self.circular)).collect();
        let check = |ask: &Ask| {
            let flanks = |it: &Found| {
                let reverse = it.line.contains("\t-\t");
                let flank = |(count, on_left): (Option<usize>, bool)| {
                    Some([
                        "\t",
                        strands[it.record].flank(it.start, it.end, on_left, count?, reverse),
                    ])
                };
                [(ask.before, !reverse), (ask.after, reverse)]
                    .into_iter()
                    .filter_map(flank)
                    .flatten()
                    .collect()
            };
            let all = strands.iter().enumerate().flat_map(|(i, bases)| self.matches(i, bases, ask));
            let expected = ask.answer(&all.collect::<Vec<_>>(), self.k, &self.patterns, flanks);
            files.check(&self.command(ask), &expected);
            expected.lines().count()
        };
        asks.iter().map(check).sum()
    }
}

#[test]
fn every_option_agrees_with_brute_force() {
    let mut lines = 0;
    for seed in 0..100 {
        let dice = &mut Dice::new(seed);
        let (setup, pool) =
            (Setup::draw(dice), dice.pick(&["ACGT", "ACGTacgtNn", "AACCGGTTRYKMBV"]));
        let records = [words(dice, 4, &[pool], 0..=60), words(dice, 2, &[pool], 0..=8)].concat();
        let asks = [5, 20, 70].map(|reach| Ask::draw(dice, reach, setup.circular));
        lines +=
            setup.check(&records, &Files::new(&records), &[&[Ask::default()], &asks[..]].concat());
    }
    assert!(lines > 8000, "{lines}");
}

/// Records that end before, at and after the cuts into batches.
fn long_records() -> (Vec<String>, Files) {
    let dice = &mut Dice::new(1);
    let mut records =
        Vec::from([CUT - 3, 2, 5, 0, CUT + 6, 9].map(|len| letters(dice, "ACGT", len)));
    records[4].replace_range(CUT - 22..CUT + 5, &"N".repeat(27));
    let files = Files::new(&records);
    (records, files)
}

/// Every window matches on some strand here, so one lost or doubled at a cut would show.
#[test]
fn records_cut_into_batches_lose_nothing_on_any_number_of_threads() {
    let (records, files) = long_records();
    let setup = Setup { text_n: "match", ..Setup::of(&["GATTACA", "RNN"]) };
    let flanks = Ask { before: Some(9), after: Some(2), ..Ask::default() };
    assert!(setup.check(&records, &files, &[flanks]) > 2 * CUT);
}

#[test]
fn every_question_is_answered_across_cuts() {
    let records = [letters(&mut Dice::new(3), "ACGT", CUT + 5000), "ACGTTGCAAT".into()];
    let (files, plain) = (Files::new(&records), Ask::default());
    let setup = Setup { k: 1, strand: "forward", ..Setup::of(&["GATTACAGA", "ACG"]) };
    let asks = [
        Ask { collapse: true, ..plain },
        Ask { best: Some(1), table: Some("summary"), ..plain },
        Ask { region: Some(("first", CUT + 2)), table: Some("summary"), ..plain },
        Ask { region: Some(("last", CUT + 2)), before: Some(3), ..plain },
    ];
    assert!(setup.check(&records, &files, &asks) > 20_000);
    let circle = Setup { circular: true, pams: &["R", "NS"], strand: "reverse", ..setup };
    let ask = Ask { collapse: true, before: Some(40), after: Some(30), ..plain };
    assert!(circle.check(&records, &files, &[ask]) > 10_000);
}

/// More of them than a batch takes.
#[test]
fn many_short_reads_are_assigned() {
    let dice = &mut Dice::new(4);
    let (reads, patterns) =
        (words(dice, 5000, &["ACGT"], 0..=12), words(dice, 6, &["ACGT"], 4..=5));
    let setup = Setup { patterns, k: 1, strand: "forward", ..Setup::of(&[]) };
    let ask =
        |region| Ask { region: Some(region), best: Some(2), after: Some(3), ..Ask::default() };
    assert!(setup.check(&reads, &Files::new(&reads), &[ask(("at", 1)), ask(("last", 6))]) > 300);
}

/// The record is too long to be held in memory.
#[test]
fn both_ends_of_a_long_record_are_found() {
    let len = 40 * CUT;
    let files = Files::new(&[format!("TACAGG{}CCGAT", "A".repeat(len - 11))]);
    let line = format!("r0 {} {} GATTACA 0 + GATTACA ACC GGA", len - 3, len + 4);
    let other = "r0 1 6 ACAGG 0 + ACAGG ATT AAA";
    let circular = "search --circular --before 3 --after 3 -p GATTACA -p ACAGG";
    files.check(circular, &bed(&[other, &line]));
    let last = format!("r0 {} {len} CCGAT 0 + CCGAT", len - 5);
    files.check("search --last 5 -p CCGAT -p ACAGG", &bed(&[&last]));
    let first = "r0 1 6 ACAGG 0 + ACAGG";
    files.check(
        &format!("search --last {} -p CCGAT -p TACA -p ACAGG", len - 1),
        &bed(&[first, &last]),
    );
    files.check(&format!("search --at {} -p CCGAT -p CGAT", len - 5), &bed(&[&last]));
}

#[test]
fn a_run_that_never_ends_holds_back_only_so_many_lines() {
    let folder = Folder::with(format!(">r\n{}\n", "AC".repeat(100_000)));
    let output = folder.ok("search --strand forward --collapse -p ACAC -p CA in");
    let place = output.lines().position(|line| line == "r\t0\t4\tACAC\t0\t+\tACAC");
    assert!(place.is_some_and(|place| place > 60_000) && output.lines().count() == 100_000);
}

#[test]
fn a_fault_leaves_the_answers_for_whole_records_only() {
    let folder = Folder::with(">a\nGATTACA\n>b\nGATTACAAA!GATTACA\n");
    let lines = ["a 0 7 GATTACA 0 + GATTACA", "b 0 7 GATTACA 0 + GATTACA"];
    for (flags, count) in [
        ("", 2),
        ("--at 0", 2),
        ("--collapse", 2),
        ("--best", 1),
        ("--last 9", 1),
        ("--circular", 1),
    ] {
        let output = folder.run(&format!("search -p GATTACA {flags} in"));
        assert_refused(&output, "line 4");
        assert_eq!(text(&output.stdout), bed(&lines[..count]), "{flags}");
    }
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
