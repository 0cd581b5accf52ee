//! The command as a process: pipes, disks, memory, help.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::support::{Folder, assert_refused, bed, text};

fn repeats(len: usize) -> Folder {
    Folder::with(format!(">r\n{}\n", "A".repeat(len)))
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = repeats(600_000);
    for line in ["search -j 1 -p A in", "search -j 4 -p A in", "search --bits 8 -p A in"] {
        let mut child =
            folder.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), text(&output.stderr)), (Some(0), String::new()));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = repeats(300_000);
    let searches = ["search -j 3 -p A in", "search -c -p C in", "search --bits 8 -p r in"];
    for line in searches.into_iter().chain(["pack in -o -", "man", "completions zsh", "--help"]) {
        assert_refused(&folder.run_after("exec >/dev/full", line), "No space left");
    }
}

/// Each batch makes 26 MB of output.
#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_follow_the_matches() {
    let folder = Folder::with(format!(">{}\n{}\n", "r".repeat(180), "A".repeat(270_000)));
    let pcr = "pcr --forward A --reverse T --max-length 2";
    let collapse = "search --collapse -p A -p AA";
    for (command, kib) in [
        ("search -p A", 20_000),
        ("search --bits 8 -p A", 20_000),
        (pcr, 20_000),
        (collapse, 48_000),
    ] {
        let output =
            folder.run_after(&format!("ulimit -d {kib}"), &format!("{command} -j 2 in >/dev/null"));
        assert!(output.status.success(), "{command}: {}", text(&output.stderr));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn memory_does_not_follow_the_record() {
    let folder = repeats(24 << 20);
    for flags in ["--circular --after 5", "--last 9", "--bits 8 --last 9"] {
        let output = folder.run_after("ulimit -d 20000", &format!("search -j 1 -p GC {flags} in"));
        assert!(output.status.success(), "{flags}: {}", text(&output.stderr));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_index_that_does_not_fit_is_an_error() {
    let guides = crate::bases::words(&mut pkm_testkit::Dice::new(1), 20_000, &["ACGT"], 20..=20);
    let folder = Folder::with(format!(">r\n{}TGG\n", guides[7])).and("guides", guides.join("\n"));
    let (limit, search) = ("ulimit -d 40000", "search -j 1 -k 5 --pam NGG -f guides in");
    assert_refused(&folder.run_after(limit, search), "give a smaller --memory");
}

#[test]
#[cfg(target_os = "linux")]
fn a_record_that_must_be_held_and_does_not_fit_is_an_error() {
    let endless = "ulimit -d 12000; { echo '>r'; yes AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA; } | \"$0\"";
    for line in [
        "search -j 1 -p GC --after 4000000000",
        "pcr -j 1 --forward GC --reverse GC --max-length 4000000000",
        "search --bits 8 -p GC --last 4000000000",
    ] {
        assert_refused(&Folder::new().shell(&format!("{endless} {line}")), "out of memory");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn threads_are_started_only_while_there_is_memory() {
    let output = repeats(600_000).run_after("ulimit -d 30000", "search -j 200 -c -p AA in");
    assert_eq!(text(&output.stdout), bed(&["AA 599999"]), "{}", text(&output.stderr));
}

/// A chunk of input, and the line that it must bring.
type Exchange<'a> = (&'a [u8], &'a str);

/// Writes each chunk to the command, and expects its line before the next.
fn converse(flags: &str, exchanges: &[Exchange]) -> (Child, ChildStdin) {
    let folder = Folder::new();
    let mut command = folder.command(&format!("search --bits 1 --msb-first {flags}"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || BufReader::new(stdout).lines().try_for_each(|l| sender.send(l.unwrap())));
    for (bytes, expected) in exchanges {
        stdin.write_all(bytes).unwrap();
        let line = lines.recv_timeout(Duration::from_secs(60)).unwrap();
        assert_eq!(line + "\n", bed(&[&format!("stdin {expected}")]), "{flags}");
    }
    (child, stdin)
}

#[test]
fn matches_in_a_pipe_are_shown_as_they_arrive() {
    let (first, second) = ("4 20 0x2DD4 0 + 0x2DD4", "20 36 0x2DD4 0 + 0x2DD4");
    let cases: [(&str, &[Exchange]); 3] = [
        ("-p 0x2DD4 -p 0x1ACFFC1D", &[(b"\x02\xDD\x42", first), (b"\xDD\x40", second)]),
        ("-p 0x2DD4 --after 4", &[(b"\x02\xDD\x42", &format!("{first} 0x2"))]),
        ("-p 0x2DD4 --collapse", &[(b"\x02\xDD\x40\0\0", first)]),
    ];
    for (flags, exchanges) in cases {
        let (mut child, stdin) = converse(flags, exchanges);
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
    // The pipe stays open, but nothing more is wanted of it.
    let (mut child, _stdin) = converse("-p 0x2DD4 --first 24 --best", &[(b"\x02\xDD\x42", first)]);
    assert!(child.wait().unwrap().success());
}

#[test]
fn help_manual_and_completions_know_every_flag() {
    let folder = Folder::new();
    let help = folder.ok("search --help") + &folder.ok("pcr --help");
    let flags: Vec<_> =
        help.split([' ', ',', ')', '\n']).filter_map(|word| word.strip_prefix("--")).collect();
    assert!(help.contains("Examples:") && flags.len() > 20);
    let docs = include_str!("../../../../docs/cli.md").to_owned();
    let pages =
        ["man", "completions bash", "completions zsh", "completions fish"].map(|l| folder.ok(l));
    for page in pages.iter().chain([&docs]).map(|page| page.replace("\\-", "-")) {
        assert_eq!(flags.iter().find(|&&flag| !page.contains(flag)), None);
    }
    assert_eq!(folder.ok("--version"), format!("pkm {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn flags_that_cannot_work_together_are_refused() {
    let folder = repeats(9);
    let cases = [
        ("", "--pattern"),
        ("-p A --count --summary", "cannot be used with"),
        ("-p A --count --after 3", "cannot be used with"),
        ("-p A --first 3 --last 3", "cannot be used with"),
        ("-p A --first 3 --circular", "cannot be used with"),
        ("-p A --bits 8 --circular", "cannot be used with"),
        ("-p A --margin 1", "--best"),
        ("-p A --summary -k 70000", "give -k 65536 or less"),
        ("-p A --memory 4", "give a unit"),
        ("-p A --memory 0G", "above zero"),
        ("-p A --memory lots", "such as 500M"),
        ("-p A -j 0", "1..=1024"),
        ("-p A --delta 1", "--bits"),
        ("-p A --pam-end 5", "--pam"),
        ("-p A --bits 8 --pam NGG", "cannot be used with"),
        ("-p A --bits 8 --strand forward", "cannot be used with"),
        ("-p A --bits 8 --delta 1 --less-than", "cannot be used with"),
        ("-p A --bits 8 --both-polarities", "needs --bits 1"),
        ("-p 1 --bits 9 --classes", "at most --bits 8"),
        ("-p 1 --bits 4 --text", "needs --bits 8"),
        ("-p 1 --bits 33", "1..=32"),
    ];
    for (flags, cause) in cases {
        folder.refuses(&format!("search {flags} in"), cause);
    }
}
