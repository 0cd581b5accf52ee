//! Where compressed files end, and what is printed before a fault in them.

use std::io::Write;

use pkm_testkit::Dice;

use crate::files::compressed;
use crate::support::{Folder, assert_refused, bed, letters, text};

const SEARCH: &str = "search -p GATTACA in";
const FASTA: &[u8] = b">r\nGATTACA\n";

fn found() -> String {
    bed(&["r 0 7 GATTACA 0 + GATTACA"])
}

/// One block of bgzip. The size in its field is left wrong, as only an index needs it.
fn block(content: &[u8]) -> Vec<u8> {
    let builder = flate2::GzBuilder::new().extra(b"XY\x01\0.BC\x02\0\0\0");
    let mut encoder = builder.write(Vec::new(), Default::default());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn bgzip_without_its_end_mark_is_searched_and_then_refused() {
    let (front, back, end) = (block(&FASTA[..5]), block(&FASTA[5..]), block(b""));
    for whole in [&[&front[..], &back, &end][..], &[&front, &end, &back, &end, &[0; 9]]] {
        assert_eq!(Folder::with(whole.concat()).ok(SEARCH), found());
    }
    for cut in [&[&front[..], &back][..], &[&front, &end, &back], &[&front, &back, &[0; 28]]] {
        let folder = Folder::with(cut.concat());
        let output = folder.run(SEARCH);
        assert_eq!(text(&output.stdout), found());
        assert_refused(&output, "truncated or corrupt gzip data (bgzip's end mark is missing)");
        folder.refuses("pack in -o out", "truncated");
        assert_eq!(folder.names(), ["in"]);
    }
}

#[test]
fn zeros_may_follow_compressed_data_and_nothing_else_may() {
    for bytes in compressed(FASTA) {
        for zeros in [4, 512, 70_000] {
            let padded = [bytes.clone(), vec![0; zeros]].concat();
            assert_eq!(Folder::with(&padded).ok(SEARCH), found());
            assert_eq!(Folder::with(padded.repeat(2)).ok(SEARCH), found().repeat(2));
            Folder::with([&padded, FASTA].concat()).refuses(SEARCH, "corrupt");
        }
    }
}

#[test]
fn matches_before_a_cut_are_printed() {
    let filler = letters(&mut Dice::new(1), "BCDGHKMNRSVWYbcdghkmnrsvwy", 140_000);
    let long = compressed(&[FASTA, filler.as_bytes()].concat());
    let short = compressed(FASTA);
    let cut_late = long.iter().map(|bytes| &bytes[..bytes.len() - 100]);
    for bytes in cut_late.chain(short.iter().map(|bytes| &bytes[..bytes.len() - 1])) {
        let output = Folder::with(bytes).run(SEARCH);
        assert_eq!(text(&output.stdout), found(), "{}", text(&output.stderr));
        assert_refused(&output, "truncated or corrupt");
    }
}

/// A frame with a window of 2^`log` bytes: `FASTA`, and then `runs` blocks of 128 KiB of spaces.
#[cfg(target_os = "linux")]
fn zstd_frame(log: u8, runs: usize) -> Vec<u8> {
    let header = [0x28, 0xB5, 0x2F, 0xFD, 0, (log - 10) << 3, (FASTA.len() as u8) << 3, 0, 0];
    [&header, FASTA, &[2, 0, 0x10, b' '].repeat(runs), &[1, 0, 0]].concat()
}

#[cfg(target_os = "linux")]
#[test]
fn a_large_window_takes_memory_only_as_it_fills() {
    let capped = |bytes: &[u8]| {
        Folder::with(bytes).run_after("ulimit -d 30000", "search -j 1 -p GATTACA in")
    };
    let output = capped(&zstd_frame(31, 1).repeat(2));
    assert_eq!((text(&output.stdout), output.status.code()), (found().repeat(2), Some(0)));
    assert_refused(&capped(&zstd_frame(31, 20_000)), "zstd data needs too much memory");
    assert_refused(&capped(&zstd_frame(32, 0)), "the most is 2 GiB");
}
