//! Runs each program in `c_tests/`: `.c` files as C99 and as C++17, `.cpp` files as C++17.

use std::fs;
use std::io::{Write, stderr};

use crate::toolchain::{Language, Link, compile, has_compiler, run, source};

fn run_all(language: Language, extensions: &[&str]) {
    let mut files: Vec<_> =
        fs::read_dir(source("c_tests")).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| extensions.iter().any(|wanted| file.extension() == Some(wanted.as_ref())));
    files.sort();
    assert!(!files.is_empty());
    for file in files {
        let program = compile(&file, language);
        for link in [Link::Static, Link::Shared] {
            let output = run(&mut program(link));
            println!("{} as {language:?}, {link:?}: ok {}", file.display(), output.trim());
        }
    }
}

#[test]
fn as_c99() {
    run_all(Language::C99, &["c"]);
}

#[test]
fn as_cxx17() {
    if has_compiler(Language::Cxx17) {
        run_all(Language::Cxx17, &["c", "cpp"]);
    } else {
        // Not `eprintln`, which the harness hides.
        writeln!(stderr(), "skipped the C++17 programs: there is no C++ compiler").unwrap();
    }
}
