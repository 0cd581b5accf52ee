//! The generated parts of a Markdown page, each between `<!-- name -->` and `<!-- /name -->`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

pub struct Page {
    pub path: PathBuf,
    text: String,
}

impl Page {
    pub fn open(path: &Path) -> Result<Self> {
        let text =
            fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Self { path: path.into(), text })
    }

    pub fn replace(&mut self, name: &str, content: &str) -> Result<()> {
        let (open, close) = (format!("<!-- {name} -->"), format!("<!-- /{name} -->"));
        let missing = |marker| format!("{} lacks the marker {marker}", self.path.display());
        let start = self.text.find(&open).with_context(|| missing(&open))? + open.len();
        let len = self.text[start..].find(&close).with_context(|| missing(&close))?;
        self.text.replace_range(start..start + len, &format!("\n\n{}\n\n", content.trim_end()));
        Ok(())
    }

    pub fn save(&self) -> Result<()> {
        write_whole(&self.path, &self.text)
    }
}

/// Replaces a file in one step, so that a full disk cannot leave half of it.
pub fn write_whole(path: &Path, content: &str) -> Result<()> {
    let draft = path.with_added_extension("new");
    fs::write(&draft, content)
        .and_then(|()| fs::rename(&draft, path))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
        .with_context(|| format!("cannot write {}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_marked_part_changes() {
        let text = "a <!-- x-y -->1<!-- /x-y --> b <!-- x -->2<!-- /x --> c <!-- z -->".into();
        let mut page = Page { path: "page.md".into(), text };
        page.replace("x", "new\n").unwrap();
        let expected =
            "a <!-- x-y -->1<!-- /x-y --> b <!-- x -->\n\nnew\n\n<!-- /x --> c <!-- z -->";
        assert_eq!(page.text, expected);
        assert!(page.replace("y", "").is_err());
        assert!(page.replace("z", "").is_err());
        assert_eq!(page.text, expected);
    }
}
