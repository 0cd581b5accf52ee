//! The examples do what the docs say.

use std::fs;
use std::process::Command;

use crate::toolchain::{Language, Link, compile, run, scratch, source};

/// The language and content of each fenced block of a page.
fn blocks(page: &str) -> Vec<(String, String)> {
    let page = fs::read_to_string(source(page)).unwrap();
    let fenced = page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    fenced.map(|(language, content)| (language.to_owned(), content.to_owned())).collect()
}

/// Each C program of the page must print the block that follows it.
fn run_programs(page: &str, name: &str) {
    let blocks = blocks(page);
    let programs: Vec<_> = (0..blocks.len()).filter(|&index| blocks[index].0 == "c").collect();
    assert!(!programs.is_empty());
    for index in programs {
        let file = scratch(&format!("{name}-{index}.c"));
        fs::write(&file, &blocks[index].1).unwrap();
        let output = run(&mut compile(&file, Language::C99)(Link::Shared));
        assert_eq!(output, blocks[index + 1].1, "{}", file.display());
    }
}

#[test]
fn the_readme() {
    run_programs("README.md", "readme");
}

#[test]
fn the_guide() {
    run_programs("docs/guide.md", "guide");
}

#[test]
fn the_demo() {
    let program = compile(&source("examples/primer.c"), Language::C99)(Link::Static);
    let demo = || Command::new(program.get_program());
    let file = scratch("records.fa");
    let search = |fasta: &str, primer: &str, k: &str| {
        fs::write(&file, fasta).unwrap();
        let output = demo().arg(&file).args([primer, k]).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|out| String::from_utf8(out).unwrap());
        if output.status.success() { Ok(out) } else { Err(err) }
    };

    let lambda = run(demo().current_dir(source("")));
    assert_eq!(lambda, include_str!("primer.txt"));

    let clean = search(">a\nCCGATNACAGG\n>empty\n>b one\nTGTAATCGAT\n>c\nTACA\n", "GAYTACA", "1");
    let rows: Vec<_> =
        clean.as_ref().unwrap().lines().filter(|row| row.starts_with("  ")).collect();
    let cells: Vec<Vec<_>> = rows.iter().map(|row| row.split_whitespace().collect()).collect();
    assert_eq!(cells[1..3], [vec!["2", "+", "1", "GATnACA"], vec!["^"]]);
    assert_eq!(cells[4..], [["0", "-", "0", "GATTACA"]]);
    let saved = "\u{feff}>a\r\nccgat nac\r\n\r\nagg\r>empty\r>b one\r\nUGUAAUCGAU\r\n>c\r\nTACA";
    assert_eq!(search(saved, "gaytaca", "1"), clean);

    assert!(search(">a\nAC*T\n", "ACG", "0").unwrap_err().contains("base 3"));
    assert!(search("ACGT", "AXG", "0").unwrap_err().contains("letter 2"));
    assert!(search("ACGT", "", "0").unwrap_err().contains("pattern length"));
    assert!(search("ACGT", "ACG", "-1").unwrap_err().contains("k must"));
    assert!(search("", "ACG", "0").unwrap_err().contains("no sequence"));
}
