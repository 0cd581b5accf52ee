//! Generates the C header into `OUT_DIR`. `make header` copies it to `include/pkm.h`.

use std::env;
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=cbindgen.toml");

    // A reporter is an index into the table of functions, so the embedder must be able to add one.
    if env::var("CARGO_CFG_TARGET_ARCH")? == "wasm32" {
        println!("cargo::rustc-link-arg-cdylib=--export-table");
        println!("cargo::rustc-link-arg-cdylib=--growable-table");
    }

    #[cfg(feature = "header")]
    header::generate()?;
    Ok(())
}

#[cfg(feature = "header")]
mod header {
    use std::error::Error;
    use std::path::PathBuf;
    use std::{env, fs};

    pub fn generate() -> Result<(), Box<dyn Error>> {
        let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
        config.header = Some(fs::read_to_string("src/header/overview.h")?.trim_end().to_owned());
        config.after_includes =
            Some(version_macros()? + fs::read_to_string("src/header/sizes.h")?.trim_end());

        let columns = config.line_length;

        // Not `with_crate`: that calls Cargo, which can write Cargo.lock.
        let bindings =
            cbindgen::Builder::new().with_config(config).with_src("src/lib.rs").generate()?;
        let mut header = Vec::new();
        bindings.write(&mut header);
        let header = tidy_comments(&String::from_utf8(header)?, columns);
        Ok(fs::write(PathBuf::from(env::var("OUT_DIR")?).join("pkm.h"), header)?)
    }

    /// cbindgen gives `/**` and `*/` a line each, and ends lines with `//` comments, which C89 lacks.
    fn tidy_comments(header: &str, columns: usize) -> String {
        let mut tidy = String::new();
        let mut lines = header.lines().peekable();
        while let Some(line) = lines.next() {
            let mut line = line.to_owned();
            if line.trim() == "/**" {
                line += &lines.next().unwrap_or_default().trim_start()[1..];
            } else if let Some((code, remark)) = line.split_once(" // ")
                && code.starts_with(['#', '}'])
            {
                line = format!("{} /* {remark} */", code.trim_end());
            }
            if let Some(end) = lines.next_if(|next| next.trim() == "*/") {
                line += " */";
                if line.len() > columns {
                    // The last word moves to a line of its own, with the delimiter.
                    let space = line[..line.len() - " */".len()].rfind(' ').unwrap_or_default();
                    line.insert_str(space, &format!("\n{}", end.trim_end_matches('/')));
                }
            }
            tidy += &line;
            tidy.push('\n');
        }
        tidy
    }

    fn version_macros() -> Result<String, env::VarError> {
        let mut macros = String::from(
            "\n/** The version of this header. `pkm_version` gives the library's. */\n",
        );
        macros += &format!("#define PKM_VERSION \"{}\"\n", env::var("CARGO_PKG_VERSION")?);
        for part in ["MAJOR", "MINOR", "PATCH"] {
            let number = env::var(format!("CARGO_PKG_VERSION_{part}"))?;
            macros += &format!("#define PKM_VERSION_{part} {number}\n");
        }
        Ok(macros + "\n")
    }
}
