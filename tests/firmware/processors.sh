#!/bin/bash
# Holds the core against the oracle on another Linux processor, under qemu, with Debian's Rust.
# The core's other tests are left out: they would double the build, and take minutes to emulate.
# Usage: processors.sh aarch64|powerpc [ARGUMENTS OF THE TESTS...]
set -euo pipefail
arch=$1
shift
target=$arch-unknown-linux-gnu
qemu=qemu-${arch/powerpc/ppc}

PKM_CASES=${PKM_CASES:-30} RUSTC_BOOTSTRAP=1 RUSTC=/usr/bin/rustc /usr/bin/cargo test \
    -Zbuild-std --locked --package pkm-core --test oracle --target "$target" \
    --target-dir "${CARGO_TARGET_DIR:-target}/other-hosts" \
    --config "target.$target.linker='$arch-linux-gnu-gcc'" \
    --config "target.$target.runner='$qemu -L /usr/$arch-linux-gnu'" \
    --config profile.dev.debug=false --config profile.dev.incremental=false \
    --config profile.dev.package.pkm-core.debug=false \
    --config profile.dev.package.pkm-core.opt-level=1 \
    -- "$@"
