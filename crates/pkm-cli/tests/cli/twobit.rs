//! Reading .2bit files that are built here, field by field.

use crate::files::compressed;
use crate::support::{Folder, assert_refused, bed};

const SEARCH: &str = "search --strand forward -k 1 -p TCAG in";

/// Records `a`, which is tcAGNNNCAG with its N in blocks that overlap and are out of order, and
/// `b<tab>c`, which is TCAGT.
pub fn sample(big_endian: bool, version: u32) -> Vec<u8> {
    let number = |value: u64, width: usize| {
        let mut bytes = value.to_le_bytes()[..width].to_vec();
        if big_endian {
            bytes.reverse();
        }
        bytes
    };
    let numbers = |values: &[u64]| values.iter().flat_map(|&v| number(v, 4)).collect::<Vec<_>>();
    let a = [numbers(&[10, 3, 5, 9, 4, 2, 0, 2, 1, 0, 2, 0]), vec![0x1B, 0x01, 0xB0]].concat();
    let b = [numbers(&[5, 0, 0, 0]), vec![0x1B, 0x00]].concat();
    let width = 4 << version;
    let first = 16 + 6 + 2 * width as u64;
    let header = numbers(&[0x1A41_2743, version.into(), 2, 0]);
    let offsets = [number(first, width), number(first + a.len() as u64, width)];
    [&header[..], b"\x01a", &offsets[0], b"\x03b\tc", &offsets[1], &a, &b].concat()
}

fn matches() -> String {
    bed(&["a 0 4 TCAG 0 + TCAG", "a 6 10 TCAG 1 + nCAG", "b_c 0 4 TCAG 0 + TCAG"])
}

#[test]
fn both_byte_orders_and_both_versions_are_read() {
    for (big_endian, version) in [(false, 0), (true, 0), (false, 1), (true, 1)] {
        assert_eq!(Folder::with(sample(big_endian, version)).ok(SEARCH), matches());
    }
}

#[test]
fn it_may_be_compressed_or_piped() {
    let file = sample(false, 0);
    assert_eq!(Folder::with(&file).ok(&SEARCH.replace(" in", " <in")), matches());
    for bytes in compressed(&file) {
        assert_eq!(Folder::with(bytes).ok(SEARCH), matches());
    }
}

#[test]
fn an_index_of_many_pages_is_read_in_order() {
    let folder = Folder::with((0..9000).map(|i| format!(">r{i}\nTCAGA\n")).collect::<String>());
    folder.ok("pack in -o packed");
    let found = folder.ok("search -p TCAG packed");
    assert_eq!((found.lines().count(), &found), (9000, &folder.ok("search -p TCAG in")));
}

#[test]
fn a_file_cut_anywhere_is_refused_before_any_match() {
    let file = sample(false, 0);
    for len in 4..file.len() {
        let output = Folder::with(&file[..len]).run(SEARCH);
        assert_refused(&output, "in: truncated or corrupt .2bit file: ");
        assert_refused(&output, "byte ");
        assert!(output.stdout.is_empty());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn nothing_is_allocated_for_what_a_header_claims() {
    let claims = [
        (4, "byte 4: unknown version"),
        (8, "an index of 4294967295 records"),
        (18, "record \"a\": it is said to start at byte 4294967295"),
        (30, "4294967295 bases"),
        (34, "4294967295 blocks"),
        (38, "N past its 10 bases"),
        (62, "4294967295 blocks"),
    ];
    for (at, cause) in claims {
        let mut file = sample(false, 0);
        file[at..at + 4].fill(0xFF);
        assert_refused(
            &Folder::with(file).run_after("ulimit -d 32768", &format!("{SEARCH} -j 1")),
            cause,
        );
    }
}

#[test]
fn records_may_not_multiply_by_sharing_bytes() {
    let mut file = sample(false, 0);
    file.copy_within(18..22, 26);
    Folder::with(file).refuses(SEARCH, "overlaps another record");
}

#[test]
fn no_changed_byte_crashes_it() {
    for file in [sample(false, 0), sample(true, 1)] {
        for (at, flip) in (0..file.len()).flat_map(|at| [(at, 0x01), (at, 0x88)]) {
            let mut changed = file.clone();
            changed[at] ^= flip;
            let output = Folder::with(changed).run(SEARCH);
            if !output.status.success() {
                assert_refused(&output, "pkm: in: ");
            }
        }
    }
}
