//! Running the command in a folder of its own.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Output};

use pkm_testkit::Dice;
use tempfile::TempDir;

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with one file, `in`.
    pub fn with(content: impl AsRef<[u8]>) -> Self {
        Self::new().and("in", content)
    }

    pub fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `line` holds the arguments, and may end with `<file`.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pkm"));
        for word in line.split_whitespace() {
            match word.strip_prefix('<') {
                Some(name) => command.stdin(File::open(self.path(name)).unwrap()),
                None => command.arg(word),
            };
        }
        command.current_dir(self.0.path());
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// Runs the command under limits that `script`, a line of sh, sets.
    #[cfg(target_os = "linux")]
    pub fn run_after(&self, script: &str, line: &str) -> Output {
        self.shell(&format!("{script}; exec \"$0\" {line}"))
    }

    /// Runs a script of sh, in which `$0` is the command.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Output {
        let arguments = ["-c", script, env!("CARGO_BIN_EXE_pkm")];
        Command::new("sh").args(arguments).current_dir(self.0.path()).output().unwrap()
    }

    /// The output of a run that must succeed in silence.
    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let output = self.run(line);
        assert_eq!(
            (output.status.code(), text(&output.stderr)),
            (Some(0), String::new()),
            "{line}"
        );
        text(&output.stdout)
    }

    /// As [`Self::ok`], for drawn patterns, which may be twins or longer than the region.
    #[track_caller]
    pub fn answer(&self, line: &str) -> String {
        let output = self.run(line);
        let message = text(&output.stderr);
        let is_fair =
            |it: &str| it.contains("match the same places") || it.contains("wholly within");
        assert!(output.status.success() && message.lines().all(is_fair), "{line}: {message}");
        text(&output.stdout)
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, cause: &str) {
        assert_refused(&self.run(line), cause);
    }
}

#[track_caller]
pub fn assert_refused(output: &Output, cause: &str) {
    let message = text(&output.stderr);
    assert!(
        matches!(output.status.code(), Some(1 | 2)),
        "{}, not {cause:?}: {message}",
        output.status
    );
    assert!(message.contains(cause), "expected {cause:?} in {message:?}");
}

/// Shows only the first difference, as outputs can be long.
#[track_caller]
pub fn assert_lines(found: &str, expected: &str, case: &str) {
    let difference = found.lines().zip(expected.lines()).find(|(a, b)| a != b);
    assert_eq!((difference, found.len()), (None, expected.len()), "{case}");
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

/// Lines whose columns are written with spaces.
pub fn bed(lines: &[&str]) -> String {
    lines.iter().map(|line| line.replace(' ', "\t") + "\n").collect()
}

pub fn letters(dice: &mut Dice, pool: &str, len: usize) -> String {
    (0..len).map(|_| char::from(dice.pick(pool.as_bytes()))).collect()
}

/// The output of a run that must succeed with one warning.
#[track_caller]
pub fn warned(output: &Output, cause: &str) -> String {
    let message = text(&output.stderr);
    assert!(output.status.success() && message.lines().count() == 1, "{cause:?}: {message}");
    assert!(message.contains("warning") && message.contains(cause), "{cause:?}: {message}");
    text(&output.stdout)
}
