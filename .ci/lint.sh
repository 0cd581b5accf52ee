#!/bin/bash
# Formatting and lints of the Rust and shell code. Other languages are linted by their own jobs.
set -euxo pipefail
cargo fmt --all --check
cargo fmt --manifest-path tests/fuzz/Cargo.toml --check
rustfmt --check --edition 2024 tests/install/*.rs
cargo clippy --workspace --all-targets --locked -- -D warnings
git grep -lzE '^#!/.*(/| )(ba)?sh$|^# shellcheck shell=' -- ':!*.md' | xargs -0 shellcheck -x
