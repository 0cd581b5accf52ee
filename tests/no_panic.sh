#!/bin/sh
# Proves at link time that no export of a release archive can reach a panic.
#
# The panic handler calls `abort`, and nothing else does. The linker is told to keep every export,
# to drop what they cannot reach, and to send `abort` to a symbol that does not exist.
set -eu
archive=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
echo 'int main(void) { return 0; }' > "$work/main.c"

link() {
  library=$1
  shift
  ${CC:-cc} "$work/main.c" "$library" -o "$work/main" -Wl,--gc-sections,--wrap=abort \
    "$(printf -- '-Wl'; printf ',--require-defined=%s' "$@")" 2> "$work/errors"
}

# First the control: the same panic handler, behind an export that indexes without a check.
{
  sed 's/^\(.*mod [a-z_]*\);$/\1 {}/' src/lib.rs
  echo 'mod libc { unsafe extern "C" { pub fn abort() -> !; } }'
  echo '#[unsafe(no_mangle)] extern "C" fn pkm_control(i: usize) -> u8 { b"pkm"[i] }'
} > "$work/control.rs"
rustc --edition 2024 --crate-type staticlib -O -Clto -Cpanic=abort -o "$work/control.a" "$work/control.rs"
if link "$work/control.a" pkm_control || ! grep -q __wrap_abort "$work/errors"; then
  cat "$work/errors" >&2
  echo "the proof misses a panic that was planted" >&2
  exit 1
fi

# shellcheck disable=SC2046 # one word for each function of the header
set -- $(sed -n 's/^[a-z].*[ *]\(pkm_[a-z0-9_]*\)(.*/\1/p' include/pkm.h)
if ! link "$archive" "$@"; then
  cat "$work/errors" >&2
  echo "an export can reach a panic; 'objdump -dr $archive' shows who calls core::panicking" >&2
  exit 1
fi
echo "none of the $# exports can reach a panic, and a planted one is caught"
