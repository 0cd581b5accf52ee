//! The flags that choose among matches, and what they should print, worked out from all the matches.

use std::fmt::Write;

use pkm_testkit::Dice;

/// A match that brute force found. They are listed in the order of the output.
pub struct Found {
    pub record: usize,
    /// Of its record.
    pub record_len: usize,
    pub start: usize,
    pub end: usize,
    pub pattern: usize,
    pub mismatches: usize,
    pub distance: u64,
    /// Without flanks or a line end.
    pub line: String,
}

impl Found {
    fn cost(&self) -> (usize, u64) {
        (self.mismatches, self.distance)
    }

    /// Only on a circle can a match reach past the end of its record.
    fn overlaps(&self, other: &Self) -> bool {
        self.start < other.end && other.start < self.end
            || other.start + self.record_len < self.end
            || self.start + self.record_len < other.end
    }
}

#[derive(Clone, Copy, Default)]
pub struct Ask {
    /// A flag and its value.
    pub region: Option<(&'static str, usize)>,
    /// `--best`, with this margin.
    pub best: Option<usize>,
    pub collapse: bool,
    pub table: Option<&'static str>,
    pub before: Option<usize>,
    pub after: Option<usize>,
}

impl Ask {
    /// Positions and flanks are at most `reach`.
    pub fn draw(dice: &mut Dice, reach: usize, circular: bool) -> Self {
        let regions = if circular { &["at"][..] } else { &["at", "first", "last"] };
        let table = dice.pick(&[None, None, None, Some("count"), Some("summary")]);
        let mut flank = || (table.is_none() && dice.one_in(2)).then(|| dice.within(0..=reach));
        Self {
            before: flank(),
            after: flank(),
            region: dice.one_in(2).then(|| (dice.pick(regions), dice.within(0..=reach))),
            best: dice.one_in(3).then(|| dice.within(0..=3)),
            collapse: dice.one_in(3),
            table,
        }
    }

    pub fn flags(&self) -> String {
        let flags = [
            self.region.map(|(flag, value)| format!("--{flag} {value}")),
            self.best.map(|margin| format!("--best --margin {margin}")),
            self.collapse.then(|| "--collapse".into()),
            self.table.map(|table| format!("--{table}")),
            self.before.map(|count| format!("--before {count}")),
            self.after.map(|count| format!("--after {count}")),
        ];
        flags.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// `all` has the matches with up to `k` mismatches and, for a margin, that many more. `flanks`
    /// gives a match's last columns, which may be long, and so are made only for those that are kept.
    pub fn answer(
        &self,
        all: &[Found],
        k: usize,
        names: &[String],
        flanks: impl Fn(&Found) -> String,
    ) -> String {
        let is_in_region = |it: &&Found| match self.region {
            Some(("at", position)) => it.start == position,
            Some(("first", count)) => it.end <= count,
            Some((_, count)) => it.start + count >= it.record_len,
            None => true,
        };
        let all: Vec<&Found> = all.iter().filter(is_in_region).collect();
        let mut kept = Vec::new();
        for record in all.chunk_by(|a, b| a.record == b.record) {
            let within_k: Vec<&Found> =
                record.iter().copied().filter(|it| it.mismatches <= k).collect();
            kept.extend(match self.best {
                Some(margin) => {
                    let best = within_k.into_iter().min_by_key(|it| it.cost());
                    let is_clear = |best: &&Found| {
                        let mut rivals =
                            record.iter().filter(|it| names[it.pattern] != names[best.pattern]);
                        rivals.all(|rival| rival.mismatches >= best.mismatches + margin)
                    };
                    best.filter(is_clear).into_iter().collect()
                }
                None if self.collapse => best_of_runs(&within_k, names.len()),
                None => within_k,
            });
        }
        match self.table {
            None => kept.iter().map(|it| it.line.clone() + &flanks(it) + "\n").collect(),
            Some(table) => tabulate(&kept, (table == "summary").then_some(k), names),
        }
    }
}

fn best_of_runs<'a>(record: &[&'a Found], patterns: usize) -> Vec<&'a Found> {
    let mut best = Vec::new();
    for pattern in 0..patterns {
        let mut runs: Vec<Vec<usize>> = Vec::new();
        let mut end = 0;
        for (index, it) in record.iter().enumerate().filter(|(_, it)| it.pattern == pattern) {
            if it.start >= end {
                runs.push(Vec::new());
            }
            runs.last_mut().unwrap().push(index);
            end = end.max(it.end);
        }
        if let Some(mut last) = runs.pop() {
            let past_origin: Vec<_> =
                last.iter().map(|&i| record[i]).filter(|it| it.end > it.record_len).collect();
            let is_met =
                |run: &mut Vec<usize>| past_origin.iter().any(|it| it.overlaps(record[run[0]]));
            last.extend(runs.extract_if(.., is_met).flatten());
            runs.push(last);
        }
        best.extend(runs.iter().flat_map(|run| run.iter().min_by_key(|&&i| (record[i].cost(), i))));
    }
    best.sort_unstable();
    best.into_iter().map(|index: usize| record[index]).collect()
}

/// Counts, or with `k` a summary.
fn tabulate(kept: &[&Found], k: Option<usize>, names: &[String]) -> String {
    let columns: Vec<_> = k.map_or(vec![None], |k| (0..=k).map(Some).collect());
    let mut out = String::new();
    if k.is_some() {
        out += "#pattern";
        columns.iter().flatten().for_each(|column| write!(out, "\t{column}").unwrap());
        out += "\n";
    }
    for (pattern, name) in names.iter().enumerate() {
        out += name;
        for column in &columns {
            let counts =
                |it: &&&Found| it.pattern == pattern && column.is_none_or(|c| c == it.mismatches);
            write!(out, "\t{}", kept.iter().filter(counts).count()).unwrap();
        }
        out += "\n";
    }
    out
}
