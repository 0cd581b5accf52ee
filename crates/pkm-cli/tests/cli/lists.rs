//! Files of DNA patterns.

use crate::files::as_saved;
use crate::support::{Folder, bed};

const SEARCH: &str = "search --strand forward -f list in";

fn folder(list: impl AsRef<[u8]>) -> Folder {
    Folder::with(">r\nGATTACAGGCCTTA\n").and("list", list)
}

fn named(first: &str, second: &str) -> String {
    bed(&[&format!("r 0 7 {first} 0 + GATTACA"), &format!("r 7 13 {second} 0 + GGCCTT")])
}

#[test]
fn lists_as_people_save_them_give_the_same_matches() {
    let lists = [
        ">p1 about\nGAT\nTACA\n>empty\n>KRAS\nggyctt\n",
        "p1,GATTACA\nKRAS,GGYCTT\n",
        "GATTACA;p1\nGGYCTT;KRAS\n",
        "p1\tGATTACA\nKRAS\tGGYCUU\n",
        "p1 GATTACA\nKRAS  GGYCTT\n",
        "GATTACA p1\nGGYCTT KRAS\n",
        "name sequence\np1 GAT TAC A\nKRAS GGYCTT\n",
        "# comment, \"\np1, \"GATTACA\"\n#old,ACGT\n\"KRAS\",\" GGY CTT \",\n,,\n",
        "Name,Sequence\np1,GATTACA\nKRAS,GGYCTT\n",
        "primer\tID\nGATTACA\tp1\nGGYCTT\tKRAS\n",
        "sep=;\nOur order, March\n\nTm;Primer sequence (5'-3');Strand;Oligo name\n\
         61,5;5'-GATTACA-3';+;p1\n60,1;5’ GGYCTT 3’;-;KRAS\n",
        "gene,sgRNA,PAM\np1,GATTACA,TGG\nKRAS,GGYCTT,NGG\n",
        "id,adapter,sequence\np1,ACGTACGTACGT,GATTACA\nKRAS,ACGTACGTACGT,GGYCTT\n",
    ];
    for form in lists.into_iter().flat_map(as_saved) {
        assert_eq!(folder(&form).ok(SEARCH), named("p1", "KRAS"), "{}", form.escape_ascii());
    }
}

#[test]
fn a_pattern_with_no_name_is_its_own() {
    for list in ["GATTACA\nGGYCTT\n", "sequence\nGATTACA\nGGYCTT\n", "name,seq\n,GATTACA\nGGYCTT\n"]
    {
        assert_eq!(folder(list).ok(SEARCH), named("GATTACA", "GGYCTT"), "{list}");
    }
    assert_eq!(folder("sequence\nGATTACA\nGGY CTT\n").ok(SEARCH), named("GATTACA", "GGY_CTT"));
}

#[test]
fn a_first_row_of_data_is_not_taken_for_a_header() {
    for name in ["primer", "forward", "sequence", "name", "target", "#1", "1", "A", "CAT"] {
        let list = format!("{name},GATTACA\nreverse,GGYCTT\n");
        assert_eq!(folder(list).ok(SEARCH), named(name, "reverse"));
    }
    assert_eq!(folder("primer,NNNNNNNNNNNNNN\n").ok(&format!("{SEARCH} -c")), "primer\t1\n");
}

#[test]
fn patterns_come_from_flags_first_and_then_from_each_file() {
    let folder = folder("b,GGCC\n").and("more", "c,AAAAA\n");
    let counts = folder.ok("search -c -f list -p TTA -f - in <more");
    assert_eq!(counts, bed(&["TTA 2", "b 2", "c 0"]));
    folder.refuses("search -f - <list", "both the patterns and the text");
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_its_line() {
    let cases = [
        ("ACGXT\nACGT\n", "list: line 1: pattern \"ACGXT\": letter 4, 'X', is no IUPAC code"),
        ("HELLO\nACGT\n", "list: line 1: "),
        ("name,seq\r\n\"a\r\nb\",ACGT\r\n\r\nc,AC-T\r\n", "list: line 5: pattern \"AC-T\""),
        ("KRAS,ACGTXXXXACGT\n", "list: line 1: pattern \"ACGTXXXXACGT\""),
        ("GTG YXA GCM\n", "list: line 1: "),
        ("name,sequence\na,ACGT\nb,\n", "list: line 3: column 2 has no pattern"),
        ("name,forward,reverse\na,ACGTACGTAA,TTGACCATGA\n", "list: line 2: two columns hold DNA"),
        ("ACGTACGTAC GTACGT\n", "list: line 1: a name and a pattern, or one pattern with a space?"),
        ("GGY CTT\n", "list: line 1: a name and a pattern"),
        ("ACGT,\"a\nGGCC,b\n", "list: line 1: a quote is not closed"),
        (">a\nAC*T\n", "list: line 2: record \"a\": '*' in column 3"),
        ("name,sequence\n", "list: holds no pattern"),
        ("", "list: holds no pattern"),
    ];
    for (list, cause) in cases {
        folder(list).refuses(SEARCH, cause);
    }
    folder("").refuses("search -p ACGT --pam NGX in", "--pam \"NGX\": letter 3");
    folder("").refuses("search --pattern= --pam NGG in", "1 to 65536 symbols");
}
