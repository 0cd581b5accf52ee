# shellcheck shell=bash
# Shared by the tests in this folder, and by the jobs of .ci/ that use what `make dist` gives.

set -euo pipefail
trap 'echo "FAILED: ${BASH_SOURCE[0]}:$LINENO: $BASH_COMMAND" >&2' ERR
set -E

tests=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=${tests%/tests/install}
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' "$root/Cargo.toml")
soname=libpkm.so.${version%%.*}
warnings=(-Wall -Wextra -Werror -pedantic)
export soname warnings

passed() { echo "ok  $*"; }

# Shows a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || { echo "$output" >&2 && return 1; }
}

# Succeeds if a command runs and fails: not if it is missing, or is killed by a signal.
fails() {
  local status=0
  "$@" > /dev/null 2>&1 || status=$?
  ((status > 0 && status < 126))
}

# The functions that the header $1 declares, in order of name.
declared() { cc -E -P "$1" | grep -oP '\bpkm_\w+(?=\()' | sort; }

# The checkout $1 has no change, and no file that Git does not know.
is_clean() { git -C "$1" status --porcelain | diff /dev/null -; }

# Runs `make dist` for the target $1, with further arguments, and moves its tree to ./$1.
make_dist() {
  quietly make -C "$root" dist TARGET="$1" STAGE="$PWD/stage/$1" DIST="$PWD/dist" "${@:2}"
  tar -xf "dist/pkm-$version-$1.tar.gz"
  diff -r "pkm-$version-$1" "dist/$1"
  mv "dist/$1" .
}

# Lists the libraries and programs of the tree $1 on one line.
binaries() { find "$1" ! -type d -printf '%P\n' | grep -E '^(bin|lib)/[^/]*$' | LC_ALL=C sort | xargs; }

# Every user's program does the same search.
finds_the_matches() {
  local output
  output=$("$@")
  diff --strip-trailing-cr <(printf '0 0\n5 1\n6 2\n10 2\n') - <<< "$output"
}

# Prints the libpkm that a program loads, if any.
needed_pkm() { readelf -d "$1" | sed -n 's/.*NEEDED.*\[\(libpkm.*\)\]/\1/p'; }

# Builds and runs the CMake project in the folder $2; pkm::pkm must be the library $1, or static.
cmake_project_works() {
  quietly cmake -S "$tests" -B "$2" "${@:3}"
  quietly cmake --build "$2"
  for program in c cpp static; do finds_the_matches "$2/$program"; done
  [ "$(needed_pkm "$2/c")" = "$1" ]
  [ -z "$(needed_pkm "$2/static")" ]
}

# Goes to an empty folder that is removed at the end. Cargo still builds where it did.
enter_scratch() {
  CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-$root/target}")
  export CARGO_TARGET_DIR
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch"
  # shellcheck disable=SC2034 # For the scripts that source this one.
  fetch_this_checkout=(-DPKM_URL=unused -DFETCHCONTENT_SOURCE_DIR_PKM="$root"
    -DPKM_CARGO_TARGET_DIR="$CARGO_TARGET_DIR")
}

# Runs a command whose release builds are not optimised: for what is only linked or started.
quickly() { CARGO_PROFILE_RELEASE_OPT_LEVEL=0 "$@"; }
