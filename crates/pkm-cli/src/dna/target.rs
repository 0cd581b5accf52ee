//! Where `pkm pack` writes. A file is either the old one or all of the new.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use tempfile::Builder;

use super::twobit::Writer;
use crate::args::Pack;

pub enum Target {
    Stdout,
    /// A device or a pipe, which renaming would destroy.
    Stream(PathBuf),
    /// An absolute path, with no link at its end.
    File(PathBuf),
}

impl Target {
    pub fn new(args: &Pack) -> Result<Self> {
        let path = &args.output;
        Ok(match fs::metadata(path) {
            _ if path == "-" => Self::Stdout,
            Ok(old) if old.is_file() => {
                ensure!(!old.permissions().readonly(), "it is read-only");
                let real = fs::canonicalize(path)?;
                let is_same =
                    |input: &Path| fs::canonicalize(input).is_ok_and(|input| input == real);
                let mut inputs =
                    args.files.iter().map(PathBuf::as_path).chain([Path::new("/dev/stdin")]);
                ensure!(!inputs.any(is_same), "it is also the input");
                Self::File(real)
            }
            Ok(old) if old.is_dir() => bail!("it is a directory"),
            Ok(_) => Self::Stream(path.clone()),
            Err(_) => Self::File(std::path::absolute(path)?),
        })
    }

    /// A file with no name, so that an interruption leaves nothing behind.
    pub fn spool(&self) -> io::Result<File> {
        match self {
            Self::File(path) => tempfile::tempfile_in(folder(path)),
            _ => tempfile::tempfile(),
        }
    }

    pub fn write(&self, writer: Writer) -> io::Result<()> {
        match self {
            Self::Stdout => writer.finish(&mut io::stdout()),
            Self::Stream(path) => writer.finish(&mut File::create(path)?),
            Self::File(path) => replace(path, |file| {
                if let Ok(old) = fs::metadata(path) {
                    file.set_permissions(old.permissions())?;
                }
                writer.finish(file)?;
                file.sync_all()
            }),
        }
    }
}

/// Has `fill` write a new file, and then renames that to `path`.
fn replace(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    // Where the file can get its name last, not even a signal leaves a part of it.
    #[cfg(target_os = "linux")]
    {
        use std::os::fd::AsRawFd;

        use rustix::fs::{AtFlags, CWD, OFlags, linkat, open};

        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        if let Ok(mut file) = open(folder(path), flags, 0o666.into()).map(File::from)
            && let handle = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()))
            && handle.exists()
        {
            fill(&mut file)?;
            let link = |name: &Path| Ok(linkat(CWD, &handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
            return Ok(Builder::new().make_in(folder(path), link)?.persist(path)?);
        }
    }
    // `create_new` gives the usual permissions, where `tempfile` would make the file private.
    let mut new = Builder::new().make_in(folder(path), |name| File::create_new(name))?;
    fill(new.as_file_mut())?;
    Ok(new.persist(path).map(drop)?)
}

fn folder(absolute: &Path) -> &Path {
    absolute.parent().unwrap_or(absolute)
}
