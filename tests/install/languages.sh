#!/bin/bash
# Runs the Go and Node.js examples against the installation under the prefix $1.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"

export PKG_CONFIG_PATH=$1/lib/pkgconfig LD_LIBRARY_PATH=$1/lib
cp -R "$root"/examples/{go,node} .

example_works() {
  finds_the_matches "$@" ACGTTACCTTAGCT ACGT 2
  [ "$("$@" "$(printf 'A%.0s' {1..3000})" AA 0 | wc -l)" = 2999 ]
  fails "$@" ACGT '' 0
}

cd go
gofmt -d . | diff /dev/null -
go vet .
go build -o search .
example_works ./search
passed "Go"

cd ../node
quietly npm install --no-audit --no-fund
example_works node search.js
passed "Node.js"
