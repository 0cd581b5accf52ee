//! Files of DNA patterns.

use crate::files::as_saved;
use crate::support::{Folder, assert_refused, bed, text, warned};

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
        ("ACGTACGTAC GTACGT\n", "list: line 1: a name and a pattern, or one pattern with a space?"),
        ("F1,25nm,STD\n", "list: line 1: column 3 has no pattern"),
        ("GGY CTT\n", "list: line 1: a name and a pattern"),
        ("ACGT,\"a\nGGCC,b\n", "list: line 1: a quote is not closed"),
        (">a\nACXT\n", "list: line 1: pattern \"ACXT\": letter 3"),
        ("name,sequence\n", "list: holds no pattern"),
        ("", "list: holds no pattern"),
    ];
    for (list, cause) in cases {
        folder(list).refuses(SEARCH, cause);
    }
    folder("").refuses("search -p ACGT --pam NGX in", "--pam \"NGX\": letter 3");
    folder("").refuses("search -p 10,-20 in", "give --bits");
    folder("").refuses("search --pattern= --pam NGG in", "1 to 65536 symbols");
}

const A: &str = "GACCTGAAGTCCATGCTAGC";
const B: &str = "CTTGGACGATCAGGTTACCA";

/// A record with `A` at 2, `TGG` after it, and `B` on the other strand at 27. In `list`, `<A>` and
/// `<B>` stand for them.
fn amplicon(list: &str) -> Folder {
    let list = list.replace("<A>", A).replace("<B>", B);
    Folder::with(format!(">r\nTT{A}TGGAATGGTAACCTGATCGTCCAAGTT\n")).and("list", list)
}

/// Each line of `output` as `start-end name`.
fn places(output: &str) -> String {
    let rows = output.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    rows.map(|row| format!("{}-{} {}", row[1], row[2], row[3])).collect::<Vec<_>>().join(", ")
}

#[track_caller]
fn assert_found(command: &str, lists: &[&str], expected: &str) {
    let found = lists.iter().map(|list| {
        let output = amplicon(list).run(&format!("{command} -f list in"));
        (list, places(&text(&output.stdout)) + &text(&output.stderr))
    });
    let wrong: Vec<_> = found.filter(|(_, found)| found != expected).collect();
    assert!(wrong.is_empty(), "{command}: expected {expected}: {wrong:#?}");
}

#[test]
fn columns_are_chosen_for_the_whole_table() {
    let lists = [
        "a,/5Phos/<A>,25nm,STD\nb,<B>,100nm,HPLC\n",
        "a <A> 25nm STD\nb <B> 25nm STD\n",
        "a <A> KRAS\nb <B> KRAS\n",
        "a 5' <A> 3'\nb FAM <B> BHQ1\n",
        "a,<A>\n<B>,b\n",
        "a <A> # from May\nb <B> # new\n",
        "name,seq\na,<A>\nname,seq\nb,<B>\n",
        "name\tseq\n1\ta\t<A>\n2\tb\t<B>\n",
        "\"name\" \"seq\"\n\"1\" \"a\" \"<A>\"\n\"2\" \"b\" \"<B>\"\n",
        "G1,a,<A>\nG1,b,<B>\n",
        "a,<A>,<A>\nb,<B>,<B>\n",
        "gene_id,UID,seq\nG1,a,<A>\nG1,b,<B>\n",
        "gene,sgRNA,PAM,guide name\nG1,<A>,TGG,a\nG1,<B>,AGG,b\n",
        "#seqId\tguideId\ttargetSeq\ns\ta\t<A>\ns\tb\t<B>\n",
        "# made in May\n# gene id sequence\nG1 a <A>\nG1 b <B>\n",
        "Primer name  Sequence\na <A>\nb <B>\n",
        "Well Position,Name,Sequence,CDS\nA1,a,<A>,x\nA2,b,<B>,y\n",
        "Tm,Oligo #,Cas9 site (20 nt) target\n61.5,a,<A>\n60.2,b,<B>\n",
        "id,sgRNA Target Sequence,Target Context Sequence\na,<A>,TT<A>TGG\nb,<B>,AA<B>AGG\n",
        "r\t2\t22\ta\t1\t+\t<A>\nr\t27\t47\tb\t1\t-\t<B>\n",
        "track name=x\n# v3\nr\t2\t22\ta\tpool_1\t+\t<A>\tgc=0.5\ns\t27\t47\tb\tpool_2\t-\t<B>\tgc=0.6\n",
        "[Header],,\nDate,1/2/2020,\n[Reads]\n151\n[Settings]\nAdapter,CTGTCTCTTATACACATCT\n[Data],,\n\
         Lane,Sample_ID,I7_Index_ID,index,index2\n1,a,A701,<A>,\n1,b,A702,<B>,\n2,a,A701,<A>,\n",
        "# note\n>a\n/5Phos/GACCTGAAGT\n;note\nCCATGCTAGC\n>b\n<B>\n",
    ];
    assert_found("search", &lists, "2-22 a, 27-47 b");
    let lists = ["a,<A>,61.5,+,TGG\na,<B>,60.1,-,AGG\n", "name,seq,notes\na,<A>,old\na,<B>,new\n"];
    assert_found("search", &lists, "2-22 a, 27-47 a");
}

#[test]
fn a_row_may_hold_a_pair() {
    let lists = [
        "p <A> <B>\n",
        "p,<A>,<B>\n",
        "p <A> <B> 45\n",
        "name forward reverse\np <A> <B>\n",
        "name,R,F\np,<B>,<A>\n",
        "Assay;Forward sequence;Reverse;Size\np;<A>;<B>;45\n",
        "#id\tFwdPrimer\tRevPrimer\np\t<A>\t<B>\n",
        "id,primer_1,primer_2\np,<A>,<B>\n",
        "sample,i7,i5\np,<A>,<B>\n",
        "[BCLConvert_Data]\nSample_ID,Index,Index2\np,<A>,<B>\n\n[Cloud_Data]\nSample_ID,Project\np,x\n",
    ];
    assert_found("search", &lists, "2-22 p/1, 27-47 p/2");
    assert_found("pcr", &lists, "2-47 p");
    assert_found("search", &["id,index,index2\np,<A>,NA\nq,AAAAAAAA,<B>\n"], "2-22 p/1, 27-47 q/2");
    assert_found("search", &["id index index2\np GACCTG CTTGGA\n"], "2-8 p/1, 41-47 p/2");
}

#[test]
fn primers_in_rows_of_their_own_are_paired_by_name() {
    let lists = [
        "p_F,<A>\np_R,<B>\n",
        ">p-rev\n<B>\n>p-fwd\n<A>\n",
        "p/1 <A>\np/2 <B>\n",
        "r\t2\t22\tp_LEFT\t1\t+\t<A>\nr\t0\t9\tp_LEFT_alt1\t1\t+\tAAAAAAAAA\nr\t27\t47\tp_RIGHT\t1\t-\t<B>\n",
        "name,forward,probe,reverse\np,<A>,TGGAATGGTAAC,<B>\n",
    ];
    assert_found("pcr", &lists, "2-47 p");
    assert_found("pcr", &["515F,<A>\n806R,<B>\n"], "2-47 515F/806R");
    amplicon("p_F,<A>\np_R,<B>\nq_F,<A>\n")
        .refuses("pcr -f list in", "line 3: \"q_F\" has no mate");
    amplicon("id,fwd,rev\np,<A>,<B>\nq,<A>,\n")
        .refuses("pcr -f list in", "line 3: the reverse primer is missing");
}

#[test]
fn two_fair_readings_are_refused_and_the_flags_settle_them() {
    let lists = [
        "x,y,z\nb,<B>,<A>\n",
        "name,barcode,primer\nb,<B>,<A>\n",
        "name,forward,reverse,probe\nb,<B>,<A>,TGGAATGGTAAC\n",
        "b,<B>,<A>\nc,AAAAAAAAAAAAAAAAAAAA,<A>\n",
        "b,<B>,TT<B>AGG\n",
        "b,<B>,ACGTACGT\n",
        "b,<B>,x\nc,AAAAAAAAAAAA,y\nd,KRAS,<A>\n",
    ];
    for list in lists {
        amplicon(list).refuses("search -f list in", "--pattern-column");
        let output = amplicon(list).run("search -f list --pattern-column 2 --name-column 1 in");
        assert!(places(&text(&output.stdout)).contains("27-47 b"), "{list}");
    }
    amplicon("p GACCTG CTTGGA\n").refuses("search -f list in", "a pair, or one pattern");
    amplicon("p,<A> <B>\n").refuses("search -f list in", "a pair, or one pattern");
    let both = "search --pattern-column 2 --pattern-column 3";
    assert_found(both, &["p GACCTG CTTGGA\n"], "2-8 p/1, 41-47 p/2");
    assert_found(
        "search --pattern-column Y --name-column 3",
        &["x,y,z\n<A>,<B>,n\n", "#x y z\n<A> <B> n\n"],
        "27-47 n",
    );
    for (flag, cause) in
        [("4", "the columns are 1 to 2"), ("0", "1 to 2"), ("z", "the headings are \"id,seq\"")]
    {
        amplicon("id,seq\na,<A>\n")
            .refuses(&format!("search -f list --pattern-column {flag} in"), cause);
    }
}

#[test]
fn a_header_of_unknown_words_is_skipped_aloud() {
    let output = amplicon("Bezeichnung;Basenfolge\na;<A>\n").run("search -f list in");
    assert_eq!(places(&warned(&output, "line 1, \"Bezeichnung;Basenfolge\"")), "2-22 a");
}

#[test]
fn files_for_other_programs_get_advice() {
    let cases = [
        ("hg38\nNNNNNNNNNNNNNNNNNNNNNRG\n<A>NNN 3\n", "`-k 3 --pam NRG`"),
        (
            "/a b/c\nTTTVNNNNNNNNNNNNNNNNNNNN 1 0\nNNNN<A> 4 g1\n",
            "`-k 4 --pam TTTV --pam-end 5`; bulges",
        ),
        ("hg38\nnnnnnnnnnnnnnnnnnnnnngg\n<A>NGG 2\n", "`-k 2 --pam NGG`"),
        ("r\t2\t22\ta_LEFT\t1\t+\n", "bedtools getfasta"),
    ];
    for (list, cause) in cases {
        amplicon(list).refuses("search -f list in", cause);
    }
}

#[test]
fn oligos_are_read_as_vendors_write_them() {
    let lists = [
        "a,/56-FAM/GACCTGAAG/ZEN/TCCATGCTAGC/3IABkFQ/\n",
        "a,[6FAM]<A>[BHQ1]\n",
        "a,[AmC6F]<A>[TAM]\n",
        "a,5′-6-FAM-<A>-BHQ-1-3′\n",
        "a,VIC–<A>–MGB-NFQ\n",
        "a,Texas Red-<A> TAMRA\n",
        "a,(Cy5.5)-<A>-(BBQ-650)\n",
        "a,/5Biosg//iSp18/<A>/3InvdT/\n",
        "a,56-FAM/GACCTGAAG/ZEN/TCCATGCTAGC/3IABkFQ\n",
        "a,5-SUN-GACCTGAAG-ZEN-TCCATGCTAGC-Iowa Black FQ-3\n",
        "a,CAL Fluor Orange 560-GACCTGAAG(BHQ1-dT)CCATGCTAGC-Spacer C3\n",
        "a,[CHOL]GA(C){2}TGAAGTCCATGCTAGC[DAB]\n",
        "a,G*A*CCTGAAGTCCATGCTA*G*C\n",
        "a,GAICTGiAG/ideoxyU//iMe-dC/CA[I]GC/ideoxyI/AG/3ddC/\n",
        "a,[AG]AC[c/t](T/G)N{8}[^A]G(C)1TN(2)[CG]{1}\n",
        "a,mG*mA*rCrCrUrGrArArGrUrCrCrArUrGrCrUrArGrC\n",
        "a,GA+CC+TGAAGTCCATGCTAGC\n",
        "a,GAC-CTG-AAG-TCC-ATG-CTA-GC\n",
        "a,GACCTGArGTCCATGCTAGC\n",
        "a,GAC CTG AAG TCC ATG CTA\u{A0}GC\n",
    ];
    assert_found("search", &lists, "2-22 a");
    assert_found("search", &["a,GAC CTG AAG TCC ATG CTA GCT GGA MKG\n"], "2-29 a");
    let cases = [
        ("GACC/iSp18/TGAA", "\"iSp18\" is not known"),
        ("<A>[ACX]", "neither a modification nor a set"),
        ("[GATTACA]<A>", "neither a modification nor a set"),
        ("/5Phos<A>", "a / is not closed"),
        ("<A>N{2-4}", "a count is one number"),
        ("<A>N{70000}", "1 to 65536 symbols"),
        ("3'-<A>-5'", "from 5' to 3'"),
        ("ACGTACGT+TTGACCAT", "two indexes"),
        ("DYS-<A>", "'-', is no IUPAC code"),
        ("XYZ-<A>", "'X', is no IUPAC code"),
    ];
    for (oligo, cause) in cases {
        amplicon(&format!("name,sequence\nN,{oligo}\n")).refuses("search -f list in", cause);
    }
    amplicon("N,XYZ-<A>-QQ1,STD\n").refuses("search -f list in", "'X', is no IUPAC code");
}

#[test]
fn guides_that_hold_their_pam_get_a_warning() {
    let short = "ACGTACGTACGTACGTAAGG\nACGTACGTACGTACGTACGG\nACGTACGTACGTACGTATGG\n";
    for (pam, list) in [
        ("NGG", "<A>TGG\n<B>\n"),
        ("NRG", "<A>NRG\n"),
        ("TTTV --pam-end 5", "TTTA<A>\n"),
        ("NGG", short),
    ] {
        warned(&amplicon(list).run(&format!("search --pam {pam} -f list in")), "PAM already");
    }
    assert_found("search --pam NGG", &["a,<A>\nb,ACGTACGTACGTACGTAAGG\n"], "2-25 a");
}

#[test]
#[cfg(target_os = "linux")]
fn too_many_patterns_are_refused_in_little_memory() {
    let cases = [
        ("yes GATTACAGATTACAGATTAC", "too many patterns"),
        ("yes '>a\nGATTACA'", "too many patterns"),
        ("yes 'N{65536}' | head -n 2100", "the patterns are too long"),
        ("yes GATTACAGATTACAGATTAC | head -n 500000", "out of memory"),
        ("cat /dev/zero", "out of memory"),
    ];
    for (source, cause) in cases {
        let script = format!("ulimit -d 60000; {source} | \"$0\" search -f - in");
        assert_refused(&amplicon("").shell(&script), cause);
    }
}

#[test]
fn a_pair_in_one_cell_is_not_joined() {
    for cell in
        ["<A> <B>", "\"<A>\n<B>\"", "<A>\u{A0}<B>", "5' <A> <B> <A> 3'", "GACCTGAA CTTGGACG"]
    {
        let folder = amplicon(&format!("name,sequence\np,{cell}\n"));
        folder.refuses("search -f list in", "line 2: a pair, or one pattern");
        assert_eq!(folder.ok("search -c -f list --pattern-column 2 in"), "p\t0\n");
    }
    amplicon("sequence\n<A> <B>\n").refuses("search -f list in", "--pattern-column 1");
    amplicon("id,fwd,rev\np,<A>,<B> <A>\n").refuses("pcr -f list in", "--pattern-column 3");
    for cell in ["<A>+<B>", "<A> + <B>"] {
        amplicon(&format!("name,sequence\np,{cell}\n")).refuses("search -f list in", "two primers");
    }
}

#[test]
fn notes_and_labels_are_not_read_as_bases() {
    let lists =
        ["a,<A> (20)\n", "a,<A>(20)\n", "a <A> (20)\n", "a,<A> (20 nt)\n", "a,<A>(20)[BHQ1]\n"];
    assert_found("search", &lists, "2-22 a");
    assert_found("search", &["a,<A>N(3)\n", "a,<A>TG{2}\n"], "2-25 a");
    for (cell, cause) in [
        ("<A> (21)", "not its length, 20"),
        ("<A>TAMRA", "is TAMRA a label"),
        ("TAMRA<A>", "is TAMRA a label"),
        ("FAM-<A>MGB", "is MGB a label"),
    ] {
        amplicon(&format!("a,{cell}\n")).refuses("search -f list in", cause);
    }
    let folder = amplicon("BRCA\n<A>\nKRAS\n<B>\n");
    warned(&folder.run("search -f list in"), "line 1, \"BRCA\", is taken for a pattern");
    folder.ok("search -f list --pattern-column 1 in");
}

#[test]
fn a_heading_that_says_backwards_is_refused() {
    let lists = [
        "name,sequence (3'-5')\nb,<B>\n",
        "name\tSequence 3′→5′\nb\t<B>\n",
        "name sequence (3'-5')\nb <B>\n",
        "name,forward 5'-3',reverse 3' to 5'\nb,<B>,<A>\n",
    ];
    for list in lists {
        amplicon(list).refuses("search -f list in", "says 3' to 5'");
    }
    assert_found("search --pattern-column 2 --name-column 1", &lists, "27-47 b");
    assert_found("search", &["name,Primer3 sequence 5'-3'\nb,<B>\n"], "27-47 b");
}

#[test]
fn a_column_of_directions_pairs_primers_and_names_none() {
    let lists = [
        "p,F,<A>\np,R,<B>\n",
        "Gene,Direction,Sequence\np,Forward,<A>\n,Reverse,<B>\nq,Forward,<A>\n,Reverse,<A>\n",
        "p_F,F,<A>\np_R,R,<B>\n",
    ];
    assert_found("pcr", &lists, "2-47 p");
    assert_found("search", &lists[..1], "2-22 p, 27-47 p");
}

#[test]
fn rivals_have_other_names_and_twins_get_a_warning() {
    let search = "search --best --margin 1";
    assert_found(search, &["a,<A>\na,<B>\n", "a,<A>\na,<A>\n"], "2-22 a");
    assert_found(search, &["a,<A>\nb,<B>\n"], "");
    let twins = amplicon(&format!("a,<A>\nb,{}\n", A.to_lowercase()));
    assert_eq!(warned(&twins.run(&format!("{search} -f list in")), "\"a\" and \"b\" match"), "");
    warned(&twins.run("search --bits 8 --best --margin 1 -p 1,2 -p 0x0102 in"), "--margin");
}

#[test]
fn a_region_that_is_shorter_than_a_pattern_gets_a_warning() {
    for flag in ["--first", "--last"] {
        let folder = amplicon("<A>\n");
        warned(&folder.run(&format!("search {flag} 19 -f list in")), &format!("{flag} 19"));
        folder.ok(&format!("search {flag} 20 -f list in"));
    }
}
