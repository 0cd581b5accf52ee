//! Builds the release libraries, and C and C++ programs against them.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Language {
    C99,
    Cxx17,
}

#[derive(Clone, Copy, Debug)]
pub enum Link {
    Static,
    Shared,
}

/// A path in the repository.
pub fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A path for a file that a test makes.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("c_abi");
    fs::create_dir_all(&folder).unwrap();
    folder.join(name)
}

/// Runs a command that must succeed, and returns what it printed.
pub fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{command:?}: {}\n{out}{err}", output.status);
    out.into_owned()
}

/// What a plain `cargo build --release` gives.
pub fn library(link: Link) -> PathBuf {
    static RELEASE: LazyLock<PathBuf> = LazyLock::new(|| {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        run(cargo.current_dir(source("")).args(["build", "--release", "--target-dir"]).arg(target));
        target.join("release")
    });
    RELEASE.join(match link {
        Link::Static => "libpkm.a".to_owned(),
        Link::Shared => format!("{DLL_PREFIX}pkm{DLL_SUFFIX}"),
    })
}

/// The compiler that `CC` or `CXX` names, or the system's.
fn compiler(language: Language) -> Command {
    static HOST: LazyLock<String> =
        LazyLock::new(|| run(Command::new("rustc").arg("--print=host-tuple")).trim().to_owned());
    let mut build = cc::Build::new();
    build.host(&HOST).target(&HOST).opt_level(1).debug(false).cargo_metadata(false);
    build.cpp(language == Language::Cxx17).warnings(true).warnings_into_errors(true);
    build.get_compiler().to_command()
}

pub fn has_compiler(language: Language) -> bool {
    compiler(language).arg("--version").output().is_ok()
}

/// Compiles `file`, and returns a function that links it and gives the command to run it.
pub fn compile(file: &Path, language: Language) -> impl Fn(Link) -> Command + use<> {
    let name = format!("{}-{language:?}", file.file_stem().unwrap().display());
    let object = scratch(&format!("{name}.o"));
    let dialect = match language {
        Language::C99 => ["-xc", "-std=c99", "-pedantic"],
        Language::Cxx17 => ["-xc++", "-std=c++17", "-pedantic"],
    };
    let mut command = compiler(language);
    run(command
        .args(dialect)
        .arg("-I")
        .arg(source("include"))
        .arg("-c")
        .arg(file)
        .arg("-o")
        .arg(&object));

    move |link| {
        let (program, library) = (scratch(&format!("{name}-{link:?}")), library(link));
        run(compiler(language).arg(&object).arg(library).args(["-pthread", "-o"]).arg(&program));
        Command::new(program)
    }
}
