//! `pkm pack`.

use crate::support::{Folder, assert_refused, text};

fn numbers(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// A file with the one record `a`.
fn file(fields: &[u32], bases: &[u8]) -> Vec<u8> {
    [&numbers(&[0x1A41_2743, 0, 1, 0])[..], b"\x01a", &numbers(&[22]), &numbers(fields), bases]
        .concat()
}

#[test]
fn runs_of_n_and_of_lower_case_are_kept() {
    let folder = Folder::with(">a about\nucAGN\nnNCAg\n");
    let expected = file(&[10, 1, 4, 3, 3, 0, 5, 9, 2, 1, 1, 0], &[0x1B, 0x01, 0xB0]);
    folder.ok("pack in -o out");
    assert_eq!(folder.read("out"), expected);
    assert_eq!(folder.run("pack -o - <in").stdout, expected);
}

#[test]
fn a_long_run_is_one_block() {
    let folder = Folder::with(format!(">a\nTTT{}T\n", "n".repeat(200_000)));
    folder.ok("pack in -o out");
    assert!(folder.read("out") == file(&[200_004, 1, 3, 200_000, 1, 3, 200_000, 0], &[0; 50_001]));
}

#[test]
fn other_codes_become_n_with_a_warning() {
    let folder = Folder::with(">a\nTRyN\n");
    let output = folder.run("pack in -o out");
    let warning = "pkm: warning: in: ambiguity codes became N: 2, the first in record \"a\"\n";
    assert_eq!((output.status.code(), text(&output.stderr)), (Some(0), warning.into()));
    assert_eq!(folder.read("out"), file(&[4, 1, 1, 3, 1, 2, 1, 0], &[0]));
}

#[test]
fn a_failure_leaves_no_file_and_spares_the_old_one() {
    let cases = [
        (">a\nACGT\n>b\nAZGT\n".into(), "in: line 4: record \"b\": 'Z'"),
        (
            ">a\nACGT\n>a\nACGT\n".into(),
            "in: line 3: record \"a\": .2bit cannot hold two of one name",
        ),
        (format!(">{}\nACGT\n", "a".repeat(256)).into(), "at most 255 bytes"),
        (Vec::new(), "holds no record"),
        (crate::twobit::sample(false, 0), "in: is .2bit already"),
    ];
    for (content, cause) in cases {
        let folder = Folder::with(content).and("old", "kept");
        folder.refuses("pack in -o new", cause);
        folder.refuses("pack in -o old", cause);
        assert_eq!(
            (folder.names(), folder.read("old")),
            (vec!["in".into(), "old".into()], "kept".into())
        );
    }
    let folder = Folder::with(">a\nACGT\n");
    folder.refuses("pack in -o ./in", "it is also the input");
    folder.refuses("pack in -o absent/out", "cannot write absent/out");
}

/// The records alone fit under the first limit, so it is the last step that fails there.
#[test]
#[cfg(target_os = "linux")]
fn running_out_of_room_or_being_killed_spares_the_old_file() {
    let fasta: String = (0..100).map(|i| format!(">{i:0200}\nACGT\n")).collect();
    let folder = Folder::with(fasta).and("old", "kept");
    for blocks in [8, 1] {
        let limit = format!("trap '' XFSZ; ulimit -f {blocks}");
        assert_refused(&folder.run_after(&limit, "pack in -o old"), "cannot write old");
        let killed =
            folder.run_after(&format!("ulimit -c 0; ulimit -f {blocks}"), "pack in -o old");
        assert_eq!(killed.status.code(), None);
        assert_eq!((folder.names().len(), folder.read("old")), (2, "kept".into()));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn links_and_permissions_survive() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with(">a\nACGT\n").and("old", "");
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    fs::set_permissions(folder.path("old"), Permissions::from_mode(0o640)).unwrap();
    symlink("old", folder.path("link")).unwrap();
    folder.ok("pack in -o link");
    assert!(folder.run_after("umask 022", "pack in -o new").status.success());
    assert!(folder.path("link").is_symlink());
    assert_eq!((mode("old"), mode("new"), folder.read("old")), (0o640, 0o644, folder.read("new")));
    folder.refuses("pack - -o in <in", "it is also the input");
    fs::set_permissions(folder.path("old"), Permissions::from_mode(0o440)).unwrap();
    folder.refuses("pack in -o old", "it is read-only");
}
