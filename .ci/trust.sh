#!/bin/sh
# The checks that `make test` leaves out, and the demo as the README gives it.
set -eux
# Without this, `make test` would have skipped the C++17 programs.
c++ --version
shellcheck .ci/run .ci/trust.sh tests/no_panic.sh
make demo
make test-panics
make test-asan
cargo fmt --manifest-path tests/fuzz/Cargo.toml --check
