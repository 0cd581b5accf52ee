//! Generates the C header into `OUT_DIR`. `make header` copies it to `include/pkm.h`.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rerun-if-changed=cbindgen.toml");

    // A reporter is an index into the table of functions, so the embedder must be able to add one.
    if env::var("CARGO_CFG_TARGET_ARCH")? == "wasm32" {
        println!("cargo::rustc-link-arg-cdylib=--export-table");
        println!("cargo::rustc-link-arg-cdylib=--growable-table");
    }

    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    config.header = Some(fs::read_to_string("src/header/overview.h")?.trim_end().to_owned());
    config.after_includes =
        Some(version_macros()? + fs::read_to_string("src/header/sizes.h")?.trim_end());

    // Not `with_crate`: that calls Cargo, which can write Cargo.lock.
    let bindings =
        cbindgen::Builder::new().with_config(config).with_src("src/lib.rs").generate()?;
    bindings.write_to_file(PathBuf::from(env::var("OUT_DIR")?).join("pkm.h"));
    Ok(())
}

fn version_macros() -> Result<String, env::VarError> {
    let mut macros =
        String::from("\n/** The version of this header. `pkm_version` gives the library's. */\n");
    macros += &format!("#define PKM_VERSION \"{}\"\n", env::var("CARGO_PKG_VERSION")?);
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}"))?;
        macros += &format!("#define PKM_VERSION_{part} {number}\n");
    }
    Ok(macros + "\n")
}
