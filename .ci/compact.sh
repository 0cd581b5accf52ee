#!/bin/bash
# The firmware's engine on this machine, where the oracle has longer texts and guard pages.
set -euxo pipefail
export RUSTFLAGS='--cfg pkm_compact' CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}/compact
cargo clippy --locked -p pkm-core -- -D warnings
cargo clippy --locked -p pkm-core --no-default-features -- -D warnings
# Large sets are for the host's index.
PKM_CASES=100 cargo test --locked -p pkm-core --test oracle \
  --config=profile.dev.package.pkm-testkit.opt-level=1 -- --skip guides
