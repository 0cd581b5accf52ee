#!/bin/bash
# Firmware, and processors other than the one that CI runs on.
set -euo pipefail
target_dir=${CARGO_TARGET_DIR:-target}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The release library must choose a back end that the processor has, and be right on it.
older_x86() {
    cargo build --release
    cc -std=c11 -O2 -Wall -Wextra -Werror -DCASES=300 -DSEARCHER_BYTES=1048576 -Iinclude \
        -Iexamples/firmware tests/firmware/{conformance,host}.c "$target_dir/release/libpkm.a" \
        -o "$scratch/conformance"
    # qemu warns of every feature of the model that it does not emulate, unless `check` is off.
    qemu-x86_64 -cpu Nehalem,check=off "$scratch/conformance" | grep 'back end portable$'
    qemu-x86_64 -cpu Haswell,check=off "$scratch/conformance" | grep 'back end avx2$'
}

# The firmware's engine on the host, where the oracle has longer texts and guard pages.
compact_engine() (
    export RUSTFLAGS='--cfg pkm_compact' CARGO_TARGET_DIR=$target_dir/compact
    cargo clippy --locked -p pkm-core -- -D warnings
    cargo clippy --locked -p pkm-core --no-default-features -- -D warnings
    # Large sets are for the host's index.
    PKM_CASES=100 cargo test --locked -p pkm-core --test oracle -- --skip guides
)

# The two ways to add the library that docs/firmware.md shows.
example_projects() {
    make -s -C examples/firmware BUILD="$scratch/make"
    cmake -S examples/firmware -B "$scratch/cmake" --log-level=warning
    cmake --build "$scratch/cmake"
    for build in make cmake; do
        qemu-system-arm -M mps2-an386 -nographic -semihosting -kernel "$scratch/$build/radio.elf" \
            </dev/null 2>&1 | diff tests/firmware/radio.txt -
    done
}

shellcheck .ci/firmware.sh mk/firmware.sh tests/firmware/*.sh

# Most of these builds keep one core busy, so the other takes the cross tests meanwhile.
(
    export CARGO_BUILD_JOBS=1
    tests/firmware/processors.sh aarch64 --skip library
    tests/firmware/processors.sh powerpc --skip library
) >"$scratch/processors.txt" 2>&1 &
processors=$!
trap 'wait; cat "$scratch/processors.txt"; rm -rf "$scratch"' EXIT

make firmware-test
example_projects
compact_engine
older_x86
wait $processors
