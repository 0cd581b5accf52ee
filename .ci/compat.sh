#!/bin/bash
# What was written against the release still works: C programs, Rust programs and .2bit files.
# shellcheck source=tests/install/common.sh
. tests/install/common.sh

release=$(git rev-parse --verify '1c87120^{commit}') ||
  { echo "This job needs the history: git fetch --unshallow" >&2 && exit 1; }
compat=$root/tests/compat
make release
cargo build --locked --package pkm-cli
enter_scratch
mkdir old
git -C "$root" archive "$release" | tar -C old -x

# With the release's header: its layouts, its constants and the sizes of its static buffers.
for test in old/c_tests/*.c old/c_tests/*.cpp; do
  compiler=cc
  [[ $test == *.c ]] || compiler=c++
  $compiler -O1 -Iold/include "$test" "$CARGO_TARGET_DIR/release/libpkm.so" -pthread -o test
  ./test
  passed "the release's ${test#old/}"
done

# RUSTC_BOOTSTRAP lets a stable rustdoc write JSON.
describe() {
  (cd "$1" && RUSTC_BOOTSTRAP=1 cargo rustdoc --quiet --locked --package pkm-core \
    --target-dir "$scratch/doc" -- -Zunstable-options --output-format json)
  mv doc/doc/pkm_core.json "$2"
}
describe old old.json
describe "$root" new.json
python3 "$compat/public_api.py" old.json new.json
sed 's/"name":"mismatches"/"name":"renamed"/g' new.json > broken.json
grep '^no longer true: .*::Match::mismatches ' <<< "$(python3 "$compat/public_api.py" old.json broken.json || true)" > /dev/null
passed "the core's public Rust interface, and a planted change is caught"

# `pkm pack released.fa` of the release wrote this file. N matches at every base, and so spells it.
"$CARGO_TARGET_DIR/debug/pkm" search -p N --strand forward "$compat/released.2bit" |
  awk '$1 != name { printf "%s>%s\n", name ? "\n" : "", name = $1 } { printf "%s", $7 } END { print "" }' |
  diff -i - <(grep -vx '>empty' "$compat/released.fa")
passed "a .2bit file that the release wrote"
