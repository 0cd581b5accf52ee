#!/bin/bash
# The JavaScript package and the page. Needs Node 20.16 or later, which is newer than Debian 12's.
set -euo pipefail
root=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

make test-web js
npm --prefix bindings/js run lint

# The example of docs/web.md, on the package as a user installs it, must type-check and must print
# what its comments say.
cp "${CARGO_TARGET_DIR:-target}"/dist/pkm-search-*.tgz "$work/pkm.tgz"
cd "$work"
npm install --silent --offline --no-audit --prefix . ./pkm.tgz
awk '/^```/ { inside = $0 == "```js"; next } inside' "$root/docs/web.md" | tee example.mts >example.mjs
grep -q '// => ' example.mjs
"$root/bindings/js/node_modules/.bin/tsc" --strict --noEmit --module nodenext example.mts
node example.mjs | diff - <(sed -n 's|^ *// => ||p' example.mjs)
