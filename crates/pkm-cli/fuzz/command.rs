//! Whatever a file holds, the command reads it or refuses it, and never panics. The first byte of
//! the input picks the command line, and the rest is the file.

#![no_main]

use std::fs;
use std::process::ExitCode;
use std::sync::LazyLock;

use tempfile::TempDir;

/// `seeds.sh` has a file for each, in this order.
const LINES: [&str; 10] = [
    "search -j 1 -f file empty",
    "pcr -j 1 -f file empty",
    "search -j 1 -f file --pattern-column x --name-column 1 empty",
    "search --bits 8 --classes -f file empty",
    "search --bits 4 --hex -f file empty",
    "search -j 1 --gaps skip --circular --after 3 -p ACG file",
    "search --format wav --channel 1 -p 1,2 file",
    "search --format digits -p 101 file",
    "search --bits 1 -p 0x1A file",
    "pack --gaps unknown file -o -",
];

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("empty"), "").unwrap();
    folder
});

fn run(line: &str) -> ExitCode {
    let argument = |word: &str| match word {
        "file" | "empty" => FOLDER.path().join(word).into(),
        _ => word.into(),
    };
    pkm_cli::main(["pkm"].into_iter().chain(line.split(' ')).map(argument))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&pick, file)) = input.split_first() else { return };
    fs::write(FOLDER.path().join("file"), file).unwrap();
    run(LINES[usize::from(pick) % LINES.len()]);
});
