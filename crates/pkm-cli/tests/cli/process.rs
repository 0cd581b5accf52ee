//! The command as a process: pipes, disks, memory, help.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::support::{Folder, assert_refused, text};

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
    let output = folder.run_after("ulimit -d 20000", "search -j 2 -p A in >/dev/null");
    assert!(output.status.success(), "{}", text(&output.stderr));
}

#[test]
fn matches_in_a_pipe_are_shown_as_they_arrive() {
    let folder = Folder::new();
    let mut command = folder.command("search --bits 1 --msb-first -p 0x2DD4 -p 0x1ACFFC1D");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || BufReader::new(stdout).lines().try_for_each(|l| sender.send(l.unwrap())));
    for (bytes, start) in [(&b"\x02\xDD\x42"[..], 4), (b"\xDD\x40", 20)] {
        stdin.write_all(bytes).unwrap();
        let line = lines.recv_timeout(Duration::from_secs(60)).unwrap();
        assert_eq!(line, format!("stdin\t{start}\t{}\t0x2DD4\t0\t+\t0x2DD4", start + 16));
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn help_manual_and_completions_know_every_flag() {
    let folder = Folder::new();
    let help = folder.ok("search --help");
    let flags: Vec<_> =
        help.split([' ', ',', '\n']).filter_map(|word| word.strip_prefix("--")).collect();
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
        ("-p A --count --best", "cannot be used with"),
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
