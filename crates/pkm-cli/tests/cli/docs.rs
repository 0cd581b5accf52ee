//! The worked examples of `docs/cli.md`, run in order in one folder.

use std::path::Path;

use crate::support::{Folder, text};

#[test]
fn the_examples_print_what_the_page_shows() {
    let page = include_str!("../../../../docs/cli.md");
    let blocks = page.split("```console").skip(1).filter_map(|rest| rest.split("```").next());
    let steps: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(steps.len() > 10);
    let (folder, programs) =
        (Folder::new(), Path::new(env!("CARGO_BIN_EXE_pkm")).parent().unwrap());
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        let output = folder.shell(&format!("PATH='{}':$PATH; {command}", programs.display()));
        assert_eq!(
            (output.status.code(), text(&output.stderr)),
            (Some(0), String::new()),
            "{command}"
        );
        assert_eq!(text(&output.stdout).trim_end(), shown.trim_end(), "{command}");
    }
}
