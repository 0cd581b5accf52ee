//! DNA as letters, for brute force.

use pkm_testkit::Dice;

use crate::support::{Folder, assert_lines};

/// Where the first cut into batches falls.
pub const CUT: usize = 1 << 17;

fn meaning(code: u8) -> &'static [u8] {
    const SETS: [&str; 15] = [
        "A", "C", "G", "T", "AG", "CT", "CG", "AT", "GT", "AC", "CGT", "AGT", "ACT", "ACG", "ACGT",
    ];
    SETS[index(code)].as_bytes()
}

fn index(code: u8) -> usize {
    b"ACGTRYSWKMBDHVN".iter().position(|&it| it == code).unwrap()
}

pub fn reverse_complement(letters: &str) -> String {
    letters.bytes().rev().map(|code| char::from(b"TGCAYRSWMKVHDBN"[index(code)])).collect()
}

/// `window` with its mismatches in lower case, and their number, if it matches with at most `k`.
pub fn compare(
    pattern: &str,
    is_strict: impl Fn(usize) -> bool,
    window: &str,
    k: usize,
    text_n: &str,
) -> Option<(String, usize)> {
    let (mut shown, mut mismatches) = (String::new(), 0);
    for (j, (code, base)) in pattern.bytes().zip(window.bytes()).enumerate() {
        let matches = match (base, text_n) {
            (b'A' | b'C' | b'G' | b'T', _) => meaning(code).contains(&base),
            (_, "reject") => return None,
            (_, rule) => rule == "match" || code == b'N',
        };
        mismatches += usize::from(!matches);
        if !matches && is_strict(j) || mismatches > k {
            return None;
        }
        shown.push(char::from(if matches { base } else { base.to_ascii_lowercase() }));
    }
    Some((shown, mismatches))
}

/// A record in capitals, read on either strand. A circle is written three times.
pub struct Strands {
    pub len: usize,
    circular: bool,
    forward: String,
    reverse: String,
}

impl Strands {
    pub fn new(record: &str, circular: bool) -> Self {
        let forward = record.to_uppercase().repeat(if circular { 3 } else { 1 });
        Self { len: record.len(), circular, reverse: reverse_complement(&forward), forward }
    }

    /// The `len` bases at `start`, if there are that many.
    pub fn window(&self, start: usize, len: usize, reverse: bool) -> Option<&str> {
        let fits = len + if self.circular { 0 } else { start } <= self.len;
        fits.then(|| self.on(start as isize, len, reverse))
    }

    /// Up to `count` bases on one side of a window. They go round a circle at most once.
    pub fn flank(
        &self,
        start: usize,
        end: usize,
        on_left: bool,
        count: usize,
        reverse: bool,
    ) -> &str {
        let room = match (self.circular, on_left) {
            (true, _) => self.len,
            (_, true) => start,
            (_, false) => self.len - end,
        };
        let count = count.min(room);
        self.on(
            if on_left { start as isize - count as isize } else { end as isize },
            count,
            reverse,
        )
    }

    fn on(&self, start: isize, len: usize, reverse: bool) -> &str {
        let start =
            if self.circular { start.rem_euclid(self.len as isize) } else { start } as usize;
        let all = self.forward.len();
        if reverse {
            &self.reverse[all - start - len..][..len]
        } else {
            &self.forward[start..][..len]
        }
    }
}

/// `count` words of letters from one of `pools` each.
pub fn words(
    dice: &mut Dice,
    count: usize,
    pools: &[&str],
    lengths: std::ops::RangeInclusive<usize>,
) -> Vec<String> {
    let word = |_| {
        let (pool, len) = (dice.pick(pools), dice.within(lengths.clone()));
        crate::support::letters(dice, pool, len)
    };
    (0..count).map(word).collect()
}

/// Records named r0, r1 and so on, in every format that can hold them.
pub struct Files(pub Folder, Vec<&'static str>);

impl Files {
    pub fn new(records: &[String]) -> Self {
        let write = |format: fn(usize, &str) -> String| {
            records.iter().enumerate().map(|(i, bases)| format(i, bases)).collect::<String>()
        };
        let folder = Folder::with(write(|i, bases| format!(">r{i} about\n{bases}\n"))).and(
            "fq",
            write(|i, bases| format!("@r{i}\n{bases}\n+\n{}\n", "I".repeat(bases.len()))),
        );
        let mut runs = vec!["-j 1 in", "-j 3 fq"];
        if records.iter().all(|bases| bases.bytes().all(|base| b"ACGTNacgtn".contains(&base))) {
            folder.ok("pack in -o packed");
            runs.push("-j 2 packed");
        }
        Self(folder, runs)
    }

    /// Runs `command` on each, with a different number of threads.
    #[track_caller]
    pub fn check(&self, command: &str, expected: &str) {
        for run in &self.1 {
            let command = format!("{command} {run}");
            assert_lines(&self.0.answer(&command), expected, &command);
        }
    }
}
