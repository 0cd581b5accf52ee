#!/bin/sh
# Builds the archive for a bare-metal target. `make firmware` calls this.
# Usage: firmware.sh TARGET FEATURES BUILD_DIR ARCHIVE
set -eu
target=$1 features=$2 build=$3 archive=$4
cargo=${CARGO:-cargo}
ar=${AR:-ar}

fail() {
    printf '%s\n' "$@" >&2
    exit 1
}

case $target in
*-none-* | *-none) ;;
*) fail "make firmware needs TARGET=<a bare-metal Rust target>. These are tested:" \
    "  thumbv6m-none-eabi  thumbv7em-none-eabi  thumbv7em-none-eabihf  riscv32imc-unknown-none-elf" ;;
esac
libdir=$("${RUSTC:-rustc}" --print target-libdir --target "$target")

if [ -d "$libdir" ]; then
    set --
elif [ -x /usr/bin/cargo ] && [ -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library" ]; then
    # By full path, because rustup's programs come first on PATH and cannot compile this `core`.
    cargo=/usr/bin/cargo
    export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1
    set -- -Zbuild-std=core
else
    fail "Rust's core library for $target is not installed. Run one of:" \
        "  rustup target add $target" \
        "  apt-get install rustc-web cargo-web rust-web-src    # Debian 12"
fi

# Level "z" alone does not inline even the functions that are smaller than their call.
"$cargo" rustc "$@" --package pkm --lib --crate-type staticlib --release --target "$target" \
    --no-default-features --features "$features" --target-dir "$build" \
    --config 'profile.release.opt-level="z"' -- -Cllvm-args=-inline-threshold=50

# Link-time optimisation leaves the whole library in one member. The others are Rust's own memcpy,
# memset and soft-float routines, which could displace the firmware's.
raw=$(cd "$build/$target/release" && pwd)/libpkm.a
member=$("$ar" t "$raw" | grep '^pkm-.*\.o$')
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
(cd "$scratch" && "$ar" x "$raw" "$member" && mv "$member" pkm.o && "$ar" rcsD libpkm.a pkm.o)
# An archive that has not changed keeps its date, so that what depends on it is not linked again.
mkdir -p "$(dirname "$archive")"
cmp -s "$scratch/libpkm.a" "$archive" || mv "$scratch/libpkm.a" "$archive"
echo "$archive"
