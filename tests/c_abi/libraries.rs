//! What the header and the libraries hold.

use std::fs;

use crate::toolchain::source;

#[test]
fn the_committed_header_is_not_stale() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/pkm.h"));
    let committed = fs::read_to_string(source("include/pkm.h")).unwrap();
    assert!(generated.lines().eq(committed.lines()), "include/pkm.h is stale: run `make header`");
}

#[test]
fn each_function_and_constant_is_pinned() {
    let [header, pins] =
        ["include/pkm.h", "c_tests/abi.c"].map(|path| fs::read_to_string(source(path)).unwrap());
    let pin = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        ["#define", name, number] if number.parse::<i64>().is_ok() => {
            (!name.starts_with("PKM_VERSION")).then(|| format!("PIN({name}, {number});"))
        }
        ["pkm_status", call, ..] => Some(format!("FUNCTION({},", call.split_once('(')?.0)),
        _ => None,
    };
    let mut due: Vec<_> = header.lines().filter_map(pin).collect();
    assert!(
        ["PIN(PKM_OK, 0);", "FUNCTION(pkm_pack,"].iter().all(|it| due.contains(&it.to_string()))
    );
    due.retain(|pin| !pins.contains(pin));
    assert!(due.is_empty(), "c_tests/abi.c lacks {due:?}");
}

#[cfg(target_os = "linux")]
mod elf {
    use std::collections::BTreeSet;
    use std::process::Command;

    use crate::toolchain::{Link, library, run};

    /// The names of the symbols that `link` defines, and of those that it must get from elsewhere.
    fn symbols(link: Link) -> (BTreeSet<String>, BTreeSet<String>) {
        let (mut defined, mut needed) = (BTreeSet::new(), BTreeSet::new());
        for line in run(Command::new("readelf").arg("-sW").arg(library(link))).lines() {
            let columns: Vec<_> = line.split_whitespace().collect();
            if let [_, _, _, _, binding, _, section, name, ..] = columns[..] {
                let name = name.split('@').next().unwrap().to_owned();
                match (section, binding) {
                    ("UND", "WEAK") => false,
                    ("UND", _) => needed.insert(name),
                    _ => defined.insert(name),
                };
            }
        }
        let needed = &needed - &defined;
        (defined, needed)
    }

    #[test]
    fn neither_library_has_an_allocator_or_std() {
        // Rust's mangling puts a crate's name after its length.
        let unwanted =
            ["malloc", "calloc", "realloc", "memalign", "__rust_alloc", "3std", "5alloc"];
        for link in [Link::Static, Link::Shared] {
            let (defined, needed) = symbols(link);
            assert!(defined.contains("pkm_search_all"));
            let mut found = &defined | &needed;
            found.retain(|name| name == "free" || unwanted.iter().any(|part| name.contains(part)));
            assert!(found.is_empty(), "{link:?}: {found:?}");
        }
    }

    #[test]
    fn the_shared_library_needs_next_to_nothing_of_libc() {
        let allowed = ["abort", "bcmp", "getauxval", "memcmp", "memcpy", "memmove", "memset"];
        let (_, mut needed) = symbols(Link::Shared);
        needed.retain(|name| !allowed.contains(&name.as_str()));
        assert!(needed.is_empty(), "{needed:?}");
    }
}
