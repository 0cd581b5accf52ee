//! FASTA and FASTQ as people save them, and as they get damaged.

use std::io::{Read, Write};

use pkm_testkit::Dice;
use ruzstd::encoding::CompressionLevel;

use crate::support::{Folder, assert_refused, bed, letters, text};

const FASTA: &str = ">one first\nTTGAT\nTACAGG\n>two\nTGTAATC\n";
const FASTQ: &str = "@one first\nTTGATTACAGG\n+\n@>+IIIIIIII\n@two\nTGTAATC\n+two\nIIIIIII\n";
const SEARCH: &str = "search -p GATTACA in";

fn matches() -> String {
    bed(&["one 2 9 GATTACA 0 + GATTACA", "two 0 7 GATTACA 0 - GATTACA"])
}

/// `clean` with other line ends and encodings.
pub fn as_saved(clean: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{FEFF}{}", clean.replace('\n', "\r\n"));
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let mut forms: Vec<Vec<u8>> =
        vec![clean.into(), clean.trim_end().into(), windows.clone().into()];
    forms.extend(
        ["\r", " \n", "\n\n", "\n \t\n", "\r\r\n"].map(|end| clean.replace('\n', end).into()),
    );
    forms.push(format!("\n\n{clean}").into());
    for text in [clean, &windows] {
        forms.extend([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
    }
    forms
}

pub fn compressed(bytes: &[u8]) -> [Vec<u8>; 4] {
    let (mut gzip, mut bzip2) = (Vec::new(), Vec::new());
    flate2::read::GzEncoder::new(bytes, Default::default()).read_to_end(&mut gzip).unwrap();
    bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast()).read_to_end(&mut bzip2).unwrap();
    let mut xz =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    xz.write_all(bytes).unwrap();
    let zstd = ruzstd::encoding::compress_to_vec(bytes, CompressionLevel::Fastest);
    [gzip, bzip2, xz.finish().unwrap(), zstd]
}

#[test]
fn files_as_people_save_them_give_the_same_matches() {
    let others = [
        ">one\nttgauUACAgg\n>two\nuguaauc\n",
        ">one\nTTG AT\tT\n  ACA\u{A0}GG\n>two\nT G T A A T C\n",
        ">empty\n>one\nTTGATTACAGG\n>\n\n>two\nTGTAATC\n>last",
        ";note\n> one\tnote 🧬\nTTGAT\n;note\nTACAGG\n\u{FEFF}>two\nTGTAATC\n",
        "@one\nTTGAT\nTACAGG\n+\nIIIII\n@IIIII\n@empty\n\n+\n\n@two\nTGTAATC\n+\n+IIIIII\n",
    ];
    for form in [FASTA, FASTQ].into_iter().chain(others).flat_map(as_saved) {
        assert_eq!(Folder::with(&form).ok(SEARCH), matches(), "{}", form.escape_ascii());
    }
}

#[test]
fn nothing_depends_on_where_a_read_ends() {
    let tail = "\r\n>one 🧬\r\nTTGAT\u{A0}TACAGG\r\n@two\r\nTGTAATC\r\n+\r\nIIIIIII\r\n>bad\r\nA!";
    for shift in 0..tail.len() + 8 {
        let utf8 = format!(";{}{tail}", "x".repeat(65_540 - shift));
        let utf16 = format!(";{}{tail}", "x".repeat(32_770 - shift));
        for form in [utf8.into_bytes(), utf16.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
            let output = Folder::with(form).run(SEARCH);
            assert_eq!(text(&output.stdout), matches());
            assert_refused(&output, "in: line 9: record \"bad\": '!' in column 2 is no base");
        }
    }
}

#[test]
fn compression_is_told_by_content_and_may_have_many_members() {
    let (front, back) = FASTA.as_bytes().split_at(14);
    let (front, nothing, back) = (compressed(front), compressed(b""), compressed(back));
    for format in 0..4 {
        let folder = Folder::with([&front, &nothing, &back].map(|all| &all[format][..]).concat());
        assert_eq!(folder.ok(SEARCH), matches());
        assert_eq!(folder.ok("search -p GATTACA <in"), matches());
    }
    let skippable = b"\x50\x2A\x4D\x18\x02\0\0\0hi";
    let frames = [skippable, &front[3][..], skippable, &back[3], skippable].concat();
    assert_eq!(Folder::with(frames).ok(SEARCH), matches());
}

#[test]
fn damaged_compression_is_never_taken_for_a_shorter_or_other_file() {
    let fasta = format!(">r\n{}\n", letters(&mut Dice::new(3), "ACGT", 80));
    let search = "search -p NNNN in";
    let intact = Folder::with(&fasta).ok(search);
    for bytes in compressed(fasta.as_bytes()) {
        for at in 1..bytes.len() {
            Folder::with(&bytes[..at]).refuses(search, "pkm: in: ");
            Folder::with([&bytes, &bytes[..at]].concat()).refuses(search, "truncated or corrupt");
            let mut changed = bytes.clone();
            changed[at] ^= 0x14;
            let output = Folder::with(changed).run(search);
            if text(&output.stdout) != intact || !output.status.success() {
                assert_refused(&output, "pkm: in: ");
            }
        }
    }
}

#[test]
fn faults_are_named_with_file_and_place() {
    let cases: [(&[u8], &str); 13] = [
        (b">a\nACGT\nACET\n", "in: line 3: record \"a\": 'E' in column 3 is no base"),
        (b">a\rACGT\r\rAC-T\r", "in: line 4: record \"a\": '-' in column 3 is a gap"),
        (b">a\nACGT>b\nACGT\n", "in: line 2: record \"a\": '>' in column 5 is no base"),
        (b">a\nAC\0\0\0", "in: line 2: record \"a\": '\\x00' in column 3"),
        (b"\nACGT\n", "in: line 2: not FASTA, FASTQ, GenBank or .2bit"),
        (b"@a\nACGT\n", "in: line 3: record \"a\": the file ends before the '+' line"),
        (b"@a\nACGT\n+\nII", "in: line 4: record \"a\": the file ends after 2 of 4 qualities"),
        (b"@a\nACGT\n+\nIIIII\n", "in: line 4: record \"a\": the qualities are not as many"),
        (
            b"@a\nACGT\n+\nIII\n@b\nA\n+\nI\n",
            "in: line 4: record \"a\": the qualities are not as many",
        ),
        (b"@a\nA\n+\nI\nb\nA\n+\nI\n", "in: line 5: expected '@'"),
        (b"\xFF\xFE>\0a\0\n\0A\0C", "truncated or corrupt UTF-16"),
        (b"\xFF\xFE\0\0>\0\0\0", "in: is UTF-32"),
        (b"PK\x03\x04....", "in: is a zip archive"),
    ];
    for (content, cause) in cases {
        Folder::with(content).refuses(SEARCH, cause);
    }
    Folder::with(FASTA).refuses("search -p A in absent", "pkm: absent: ");
    Folder::with(FASTA).refuses("search -p A .", "is a directory");
}

#[test]
fn several_files_and_standard_input_are_read_in_order() {
    let folder = Folder::with(FASTA).and("empty", "").and("piped", ">three\nGATTACA");
    let expected = [matches(), bed(&["three 0 7 GATTACA 0 + GATTACA"]), matches()].concat();
    assert_eq!(folder.ok("search -p GATTACA in empty - in <piped"), expected);
}

#[test]
fn no_name_breaks_the_columns() {
    let folder = Folder::with(">a\u{1}b\u{85}c\u{2028}é\u{1B}\nACC\n>\nACC\n")
        .and("list", "\"x\ty\nz w\",ACC\n");
    let expected = bed(&["a_b_c_é_ 0 3 x_y_z_w 0 + ACC", "record_2 0 3 x_y_z_w 0 + ACC"]);
    assert_eq!(folder.ok("search -f list in"), expected);
}
