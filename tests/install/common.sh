# shellcheck shell=bash
# Shared by the tests in this folder, which .ci/install.sh runs on a copy outside the checkout.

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

fails() { ! "$@" > /dev/null 2>&1; }

# Every user's program does the same search.
finds_the_matches() {
  local output
  output=$("$@")
  diff <(printf '0 0\n5 1\n6 2\n10 2\n') - <<< "$output"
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
