//! Bits and samples, against the library's oracle.

use std::fmt::Display;
use std::ops::Range;

use pkm_testkit::{Alphabet, Case, Dice, Model, Query, Symbols};

use crate::answers::{Ask, Found};
use crate::files::as_saved;
use crate::support::{Folder, assert_lines, assert_refused, bed, text};

fn join<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// The text must fill whole bytes.
fn file(case: &Case) -> Vec<u8> {
    let (width, msb_first) = (case.alphabet.bits as usize, case.text.msb_first);
    let mut bytes = vec![0; case.text.values.len() * width / 8];
    for at in 0..8 * bytes.len() {
        let (from, to) =
            if msb_first { (width - 1 - at % width, 7 - at % 8) } else { (at % width, at % 8) };
        bytes[at / 8] |= ((case.text.values[at / width] >> from & 1) as u8) << to;
    }
    bytes
}

/// A case, with the flags and the patterns that ask for it. Values come from a small pool, so that
/// there are matches at any width.
fn draw(dice: &mut Dice, bits: u32, len: usize) -> (Case, String, Vec<String>) {
    let alphabet = Alphabet { bits, signed: dice.one_in(2) };
    let middle = alphabet.wrap(dice.below(1 << 32) as i64);
    let pool = [alphabet.min(), alphabet.max(), middle, alphabet.wrap(middle + 2)];
    let values = |dice: &mut Dice, len| (0..len).map(|_| dice.pick(&pool)).collect::<Vec<_>>();
    let text = Symbols { msb_first: dice.one_in(2), ..Symbols::new(values(dice, len)) };
    let (model, mut flags) = match dice.below(7) {
        0 if bits <= 8 => (Model::Classes(Vec::new()), "--classes".into()),
        1 => (Model::LessThan, "--less-than".into()),
        2 => (Model::GreaterThan, "--greater-than".into()),
        3 | 4 => (Model::Delta(2), "--delta 2".into()),
        5 => (Model::Deltas(vec![0, 2, 0, 9]), "--delta 0,2,0,9".into()),
        _ => (Model::Equal, String::new()),
    };
    let mut shared = Query { k: dice.below(3) as u32, ..Query::new(model, Symbols::default()) };
    let mut add = |wanted: bool, flag: &str| {
        flags += if wanted { flag } else { "" };
        wanted
    };
    add(true, &format!(" --bits {bits} -k {}", shared.k));
    add(alphabet.signed, " --signed");
    add(text.msb_first, " --msb-first");
    let sums = shared.model.has_distance();
    shared.wildcard = add(dice.one_in(4), &format!(" --wildcard {}", pool[0])).then_some(pool[0]);
    shared.gamma = add(sums && dice.one_in(2), " --gamma 3").then_some(3);
    shared.gamma_skips_mismatches = add(sums && dice.one_in(2), " --gamma-skips-mismatches");
    let strict = add(dice.one_in(3), " --strict 0,2..3");

    let (mut queries, mut patterns) = (Vec::new(), Vec::new());
    for _ in 0..dice.within(1..=3) {
        let m = if matches!(shared.model, Model::Deltas(_)) { 4 } else { dice.within(4..=9) };
        let mut query = Query { pattern: Symbols::new(values(dice, m)), ..shared.clone() };
        query.strict = strict.then(|| (0..m).map(|j| [0, 2, 3].contains(&j)).collect());
        let mut items: Vec<String> = query.pattern.values.iter().map(i64::to_string).collect();
        if let Model::Classes(classes) = &mut query.model {
            for (item, &value) in items.iter_mut().zip(&query.pattern.values) {
                let other = dice.pick(&pool);
                *item += &format!("|{other}");
                classes.push([value, other].map(|v| alphabet.raw(v)).into_iter().collect());
            }
        }
        patterns.push(items.join(","));
        queries.push(query);
    }
    (Case { alphabet, text, queries }, flags, patterns)
}

/// What the oracle finds.
fn matches(case: &Case, patterns: &[String], ask: &Ask) -> Vec<Found> {
    let mut case = case.clone();
    case.queries.iter_mut().for_each(|query| query.k += ask.best.unwrap_or(0) as u32);
    let (values, record_len) = (&case.text.values, case.text.values.len());
    let found = |hit: &pkm_testkit::Hit| {
        let (start, pattern) = (hit.position as usize, hit.pattern as usize);
        let (end, name) = (start + case.queries[pattern].m(), &patterns[pattern]);
        let (mismatches, distance) = (hit.mismatches as usize, hit.distance);
        let columns = [
            Some(format!("in\t{start}\t{end}\t{name}\t{mismatches}\t+")),
            Some(join(&values[start..end], ",")),
            case.queries[pattern].model.has_distance().then(|| distance.to_string()),
        ];
        let line = join(columns.iter().flatten(), "\t");
        Found { record: 0, record_len, start, end, pattern, mismatches, distance, line }
    };
    let mut all: Vec<Found> = case.matches().iter().map(found).collect();
    all.sort_by_key(|found| (found.end, found.pattern));
    all
}

/// Checks the plain search and `asks`, and returns how many lines there were.
fn check(dice: &mut Dice, bits: u32, len: usize, asks: &[Ask]) -> usize {
    let (case, flags, patterns) = draw(dice, bits, len);
    let folder = Folder::with(file(&case));
    let check = |ask: &Ask| {
        let command = format!("search {flags} {} -p {} in", ask.flags(), patterns.join(" -p "));
        let k = case.queries[0].k as usize;
        let flanks = |&Found { start, end, record_len, .. }: &Found| {
            let before = ask.before.map(|count| start.saturating_sub(count)..start);
            let after = ask.after.map(|count| end..record_len.min(end + count));
            let column = |part: Range<usize>| format!("\t{}", join(&case.text.values[part], ","));
            before.into_iter().chain(after).map(column).collect()
        };
        let expected = ask.answer(&matches(&case, &patterns, ask), k, &patterns, flanks);
        assert_lines(&folder.answer(&command), &expected, &command);
        expected.lines().count()
    };
    asks.iter().chain([&Ask::default()]).map(check).sum()
}

#[test]
fn every_width_and_model_agrees_with_the_oracle() {
    let check = |seed| {
        let dice = &mut Dice::new(seed);
        let asks = [30, 110].map(|reach| Ask::draw(dice, reach, false));
        check(dice, seed as u32 % 32 + 1, 96, &asks)
    };
    assert!((0..256).map(check).sum::<usize>() > 5000);
}

#[test]
fn symbols_and_matches_may_lie_across_reads() {
    for bits in [12, 19, 24, 31] {
        let flanks = Ask { before: Some(11), after: Some(17), ..Ask::default() };
        let asks = [
            Ask { collapse: true, ..flanks },
            Ask { region: Some(("last", 30_001)), ..flanks },
            Ask { region: Some(("first", 45_001)), best: Some(0), after: Some(30_000), ..flanks },
        ];
        assert!(check(&mut Dice::new(bits.into()), bits, 48_000, &asks) > 0);
    }
}

#[test]
fn flanks_have_the_polarity_and_notation_of_the_pattern() {
    let folder = Folder::with([0b1011_0100, 0b1000_1011]).and("text", "a\tkey=1");
    let search =
        "search --bits 1 --msb-first --both-polarities --before 4 --after 8 -p 0xB4 -p 0x74 in";
    let lines = ["in 0 8 0xB4 0 + 0xB4  0x8B", "in 8 16 0x74 0 - 0x74 0xB "];
    assert_eq!(folder.ok(search), bed(&lines));
    let cut_short = "search --bits 1 --msb-first --before 4 --after 12 -p 0x69 in";
    assert_eq!(folder.ok(cut_short), bed(&["in 1 9 0x69 0 + 0x69 0b1 0b0001011"]));
    let text = "search --bits 8 --before 2 --after 9 -p key text";
    assert_eq!(folder.ok(text), bed(&[r"text 2 5 key 0 + key a\t =1"]));
}

#[test]
fn a_sync_word_is_found_in_both_polarities() {
    let folder = Folder::with(b"\x01\xAC\xFF\xC1\xC0\xE5\x30\x03\xE2");
    let search = "search --bits 1 --msb-first -k 3 -p 0x1ACFFC1D in";
    let lines = ["in 4 36 0x1ACFFC1D 1 + 0x1ACFFC1C", "in 40 72 0x1ACFFC1D 0 - 0x1ACFFC1D"];
    assert_eq!(folder.ok(search), bed(&lines[..1]));
    assert_eq!(folder.ok(&format!("{search} --both-polarities")), bed(&lines));
    assert_eq!(folder.ok(&format!("{search} --both-polarities -c in")), bed(&["0x1ACFFC1D 4"]));
}

#[test]
fn a_match_is_written_as_its_pattern_is() {
    let cases: [(&[u8], &str, &str); 13] = [
        (b"\x0B", "--bits 1 -p 0b1101", "0 4 0b1101 0 + 0b1101"),
        (b"\x0B", "--bits 1 --msb-first -p 10_11", "4 8 10_11 0 + 0b1011"),
        (b"\xAB", "--bits 1 --classes --both-polarities -p 0,0,*,0", "0 4 0,0,*,0 0 - 0,0,1,0"),
        (b"\x34\x12", "--bits 16 -p 0x1234", "0 1 0x1234 0 + 0x1234"),
        (
            b"\x12\x3F\xFF",
            "--bits 12 --msb-first --signed -p 0x123fff",
            "0 2 0x123fff 0 + 0x123FFF",
        ),
        (
            b"\x12\x3F\xFF",
            "--bits 12 --msb-first --signed -p 0x123,0xFFF",
            "0 2 0x123,0xFFF 0 + 291,-1",
        ),
        (b"\x05\x09", "--bits 8 --gamma 3 -p 6,7", "0 2 6,7 0 + 5,9 3"),
        (b"\xFE", "--bits 4 --signed --classes -p -3..-2,*", "0 2 -3..-2,* 0 + -2,-1"),
        (b"A", "--bits 8 -p 65,", "0 1 65, 0 + 65"),
        (b"a 65", "--bits 8 --text -p 65", "2 4 65 0 + 65"),
        (b"a\t\n\\\xFFz", "--bits 8 --wildcard ? -p a????z", r"0 6 a????z 0 + a\t\n\\\xffz"),
        (b"grey.gray!", r"--bits 8 --classes -p g.[a-e]y\.", r"0 5 g.[a-e]y\. 0 + grey."),
        (b"a-a]ab", "--bits 8 --classes -p a[^]-]", "4 6 a[^]-] 0 + ab"),
    ];
    for (content, flags, line) in cases {
        let found = Folder::with(content).ok(&format!("search {flags} <in"));
        assert_eq!(found, bed(&[&format!("stdin {line}")]), "{flags}");
    }
}

#[test]
fn lists_of_raw_patterns_are_read() {
    let numbers = [
        "a 0x0102\nb 2,3\n",
        "a,1,2\nb,2,3\n",
        "a\t1,2\nb\t2 3\n",
        "Markers\nname,pattern,note\na,0x0102,old\nb,0x0203,new\n",
        "0x0102;a\n2,3;b\n",
        "name,pattern\na,\"1,2\"\nb,2,3\n",
    ];
    for list in numbers.into_iter().flat_map(as_saved) {
        let folder = Folder::with([1, 2, 3, 2, 3]).and("list", &list);
        assert_eq!(
            folder.ok("search --bits 8 -c -f list in"),
            bed(&["a 1", "b 2"]),
            "{}",
            list.escape_ascii()
        );
    }
    for list in ["name,sync word,note\na,0x21,old\n", "name;word\na;0x21\n"] {
        let folder = Folder::with([0x12]).and("list", list);
        assert_eq!(folder.ok("search --bits 4 -c -f list in"), bed(&["a 1"]));
    }
    let folder = Folder::with("to be, or 404")
        .and("list", "be, or\r\nverb\tto be\r\n")
        .and("codes", "or 404\n#\n");
    assert_eq!(folder.ok("search --bits 8 -c -f list in"), bed(&["be,_or 1", "verb 1"]));
    let folder = folder.and("words", "to\npattern\n");
    assert_eq!(folder.ok("search --bits 8 -c -f words in"), bed(&["to 1", "pattern 0"]));
    assert_eq!(folder.ok("search --bits 8 -c --text -f codes in"), bed(&["or_404 1", "# 0"]));
}

#[test]
fn wrong_patterns_are_refused_with_their_cause() {
    let cases = [
        ("--bits 12 -p 0x1234", "its 16 bits are not whole symbols of 12"),
        ("--bits 1 -p 0x1G", "'g' is no hex digit"),
        ("--bits 1 -p 0x", "1 to 65536 symbols"),
        ("--bits 4 -p 1,16", "16 is not in 0 to 15"),
        ("--bits 4 -p -1,2", "(see --signed)"),
        ("--bits 4 --signed -p 8", "8 is not in -8 to 7"),
        ("--bits 16 -p 1.5,2", "\"1.5\" is no number"),
        ("--bits 8 -p 200", "a number or text?"),
        ("--bits 8 -p 1,2 --delta 1,2,3", "it has 2 symbols, but --delta has 3"),
        ("--bits 8 -p 1,2 --strict 2", "--strict goes past its 2 symbols"),
        ("--bits 8 -p 1,2 --wildcard 256", "--wildcard \"256\": 256 is not in"),
        ("--bits 8 --classes -p [ab", "ends inside a class"),
        ("--bits 4 --classes -p 3..1", "runs backwards"),
    ];
    for (flags, cause) in cases {
        Folder::with("").refuses(&format!("search {flags} in"), cause);
    }
}

#[test]
fn a_file_that_ends_inside_a_symbol_is_searched_and_then_refused() {
    let output = Folder::with([7, 0, 9]).run("search --bits 16 -p 7 in");
    assert_eq!(text(&output.stdout), bed(&["in 0 1 7 0 + 7"]));
    assert_refused(&output, "in: byte 3: the file ends inside a symbol of 16 bits");
    assert_eq!(Folder::with([7, 0]).ok("search --bits 12 -p 7 in"), bed(&["in 0 1 7 0 + 7"]));
}
