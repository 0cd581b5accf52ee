//! Sequences that are more than plain FASTA: masks, comments, gaps, GenBank, and other formats.

use pkm_testkit::Dice;

use crate::files::{as_saved, compressed};
use crate::support::{Folder, assert_lines, assert_refused, bed, letters, text, warned};

const SEARCH: &str = "search -p GATTACA in";

const GENBANK: &str = "\
LOCUS       one        15 bp    DNA     linear   SYN 01-JAN-2020
DEFINITION  ORIGIN of nothing.
FEATURES             Location/Qualifiers
     CDS             1..15
                     /note=\"see https://example.org
                     // GATTACA\"
ORIGIN      upstream of a site
        1 ttttttgatt aca
       14 cc
//
LOCUS       two        7 bp    DNA
ORIGIN
        1 tgtaatc
//
";

const EMBL: &str = "\
ID   one; SV 1; linear; DNA; 15 BP.
XX
SQ   Sequence 15 BP; 3 A; 3 C; 1 G; 8 T; 0 other;
     ttttttgatt acacc        15
//
ID   two; SV 1
SQ
     tgtaatc 7
//
";

#[test]
fn masks_comments_and_flat_files_give_the_matches_of_plain_fasta() {
    let files = [
        GENBANK,
        &format!("GBSYN1.SEQ    Genetic Sequence Data Bank\n\n    2 loci, 22 bases\n\n{GENBANK}"),
        EMBL,
        ">one\nXXxxNNGATTACA\n>two\nTGTAATCX\n",
        "# made in May\n>one\n;note\nTTTTTTGAT\n# GATTACA\nTACA\n#>old\n>two\nTGTAATC\n#\n",
        "#run 5\n@one\nXXXXXXGATTACA\n+\n#############\n# note\n@two\nTGTAATC\n+\n;;;;;;;\n",
    ];
    let expected = bed(&["one 6 13 GATTACA 0 + GATTACA", "two 0 7 GATTACA 0 - GATTACA"]);
    for form in files.into_iter().flat_map(as_saved) {
        assert_eq!(Folder::with(&form).ok(SEARCH), expected, "{}", form.escape_ascii());
    }
    for file in files {
        let folder = Folder::with(file);
        folder.ok("pack in -o packed");
        assert_eq!(folder.ok("search -p GATTACA packed"), expected);
    }
    let masked = Folder::with(">r\nGATxACA\n").ok("search -k 1 -p GATTACA in");
    assert_eq!(masked, bed(&["r 0 7 GATTACA 1 + GATnACA"]));
}

#[test]
fn a_flat_file_that_is_cut_or_has_no_bases_is_refused() {
    let second = GENBANK.rfind("LOCUS").unwrap();
    for len in second + 1..GENBANK.len() - 2 {
        let output = Folder::with(&GENBANK[..len]).run(SEARCH);
        assert!(text(&output.stdout).starts_with("one\t6\t13\t"));
        assert_refused(&output, "in: line 1");
    }
    Folder::with("LOCUS a\nCONTIG join(b:1..9)\n//\n").refuses(SEARCH, "\"a\": it has no bases");
}

#[test]
fn gaps_are_skipped_or_unknown_as_the_flag_says() {
    for file in [">r\n--GAT\n.~TACA-GATTACA\n", "@r\n--GAT.~TACA-GATTACA\n+\nIIIIIIIIIIIIIIIIIII\n"]
    {
        let folder = Folder::with(file);
        folder.refuses(
            SEARCH,
            "line 2: record \"r\": '-' in column 1 is a gap: give --gaps skip|unknown",
        );
        folder.refuses("pack in -o out", "--gaps");
        for (rule, starts) in [("skip", &[0, 7][..]), ("unknown", &[12])] {
            let line = |at| format!("r\t{at}\t{}\tGATTACA\t0\t+\tGATTACA\n", at + 7);
            let expected: String = starts.iter().map(line).collect();
            assert_eq!(folder.ok(&format!("{SEARCH} --gaps {rule}")), expected);
            folder.ok(&format!("pack --gaps {rule} in -o out"));
            assert_eq!(folder.ok("search -p GATTACA out"), expected);
        }
    }
}

#[test]
fn lines_of_any_width_hold_the_same_bases() {
    let bases = letters(&mut Dice::new(1), &format!("{}Nr", "ACGTacgt".repeat(40)), 150_000);
    let search = "search -k 1 -p GATTACA in";
    let expected = Folder::with(format!(">r\n{bases}\n")).ok(search);
    for (width, end) in
        [(1, "\n"), (15, "\n"), (16, "\r\n"), (17, "\n"), (60, "\r\n"), (9000, "\n")]
    {
        let lines: Vec<_> = bases.as_bytes().chunks(width).map(text).collect();
        let file = format!(">r{end}{}{end}", lines.join(end));
        assert_lines(&Folder::with(&file).ok(search), &expected, &width.to_string());
        let place = format!("line {}: record \"r\": '!' in column 1", lines.len() + 2);
        Folder::with(file + "!").refuses(search, &place);
    }
}

#[test]
fn a_wrong_byte_is_seen_anywhere_in_a_line_of_the_usual_width() {
    let (bases, qualities) = ("A".repeat(37), "I".repeat(37));
    let read = |bases: &str, qualities: &str| format!("@r\n{bases}\n+\n{qualities}\n");
    for at in 0..37 {
        let spoil = |line: &str| format!("{}\x7F{}", &line[..at], &line[at + 1..]);
        let after_one = |second: String| Folder::with(read(&bases, &qualities) + &second);
        let place = format!("line 6: record \"r\": '\\x7f' in column {}", at + 1);
        after_one(read(&spoil(&bases), &qualities)).refuses(SEARCH, &place);
        after_one(read(&bases, &spoil(&qualities)))
            .refuses(SEARCH, "line 8: record \"r\": a quality");
    }
}

#[test]
fn alignments_get_the_command_that_converts_them() {
    let alignment = "r\t0\tchr1\t5\t60\t7M\t*\t0\t0\tGATTACA\tIIIIIII\n";
    let headers = ["", "@HD\tVN:1.6\n", "@SQ\tSN:chr1\tLN:20\n", "@PG\tID:bwa\n", "@CO\tnote\n"];
    for header in headers {
        Folder::with(format!("{header}{alignment}"))
            .refuses(SEARCH, "is SAM: convert it with `samtools fasta");
    }
    Folder::with(&compressed(b"BAM\x01\0\0\0\0")[0]).refuses("pack in -o out", "is BAM");
    Folder::with(b"CRAM\x03\0name").refuses(SEARCH, "samtools fasta --reference");
    let read = Folder::with("@HD\tRG:Z:1\nGATTACA\n+\nIIIIIII\n").ok(SEARCH);
    assert_eq!(read, bed(&["HD 0 7 GATTACA 0 + GATTACA"]));
}

#[test]
fn a_name_that_bedtools_would_drop_gets_one_warning() {
    for name in ["#1", "track7", "browser"] {
        let folder = Folder::with(format!(">a\nA\n>{name}\nGATTACA\n>{name}\nA\n"));
        let found = warned(&folder.run(SEARCH), "bedtools drops");
        assert_eq!(found, bed(&[&format!("{name} 0 7 GATTACA 0 + GATTACA")]));
    }
}

#[test]
fn a_name_has_a_limit_and_a_description_has_none() {
    let name = "n".repeat(1 << 20);
    let found = Folder::with(format!(">{name} {name}{name}\nGATTACA\n")).ok(SEARCH);
    assert!(found == bed(&[&format!("{name} 0 7 GATTACA 0 + GATTACA")]));
    for last in ["n", "\x01"] {
        Folder::with(format!(">{name}{last}\nA\n"))
            .refuses(SEARCH, "a name has at most 1048576 bytes");
    }
}

#[test]
fn a_flat_record_is_held_to_its_first_line() {
    for file in [GENBANK.replace("15 bp", "120 bp"), EMBL.replace("15 BP.", "120 BP.")] {
        warned(&Folder::with(file).run(SEARCH), "it has 15 bases, but its first line says 120");
    }
    Folder::with(GENBANK.replace("15 bp", "15 aa")).refuses(SEARCH, "it is a protein");
}
