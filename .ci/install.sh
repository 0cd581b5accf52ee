#!/bin/bash
# Gets pkm in each way that docs/install.md and docs/python.md describe, and uses it from outside.
#
# All is built in clones of the working tree. Each clone and its build folder are deleted before
# what came from it is tested.
# shellcheck source=tests/install/common.sh
. tests/install/common.sh

# A release build of the command takes minutes, and is installed no differently.
cli_profile=${CLI_PROFILE:-dev}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
url=file://$work/pkm

step() {
  echo "== $1 (at $SECONDS s)"
  cd "$(mktemp -d "$work/step.XXXXXX")"
}

# Every clone is of the same commit, so all can share what Cargo has compiled. Cargo goes by file
# times, and so takes the cache for current only if that is newer than the clone.
with_cache() {
  mv "$work/cache.hidden" "$work/cache"
  find "$work/cache" -exec touch -d "@$(($(date +%s) + 3600))" {} +
  CARGO_BUILD_BUILD_DIR=$work/cache "$@"
  mv "$work/cache" "$work/cache.hidden"
}

quietly cargo build --release --locked
quietly cargo build --profile "$cli_profile" --locked -p pkm-cli
mkdir "$work/cache.hidden" "$work/pkm"
tar -C "${CARGO_TARGET_DIR:-target}" -c --exclude=incremental release "${cli_profile/dev/debug}" |
  tar -C "$work/cache.hidden" -x
cp "${CARGO_TARGET_DIR:-target}/release/libpkm.a" "$work/cargo.a"
unset CARGO_TARGET_DIR

git ls-files -z --cached --others --exclude-standard | tar -c --null -T - --ignore-failed-read |
  tar -C "$work/pkm" -x
cd "$work/pkm"
git init -q -b main
git add -A
git -c user.name=pkm -c user.email= commit -q -m "The working tree"
root=$work/pkm tests=$work/pkm/tests/install

step "Lint"
python3 -m venv "$work/venv"
PATH=$work/venv/bin:$PATH
quietly pip install --no-compile biopython cffi maturin mypy pytest ruff 'dask[array,distributed]'
(
  cd "$root"
  cc -std=c99 "${warnings[@]}" -fsyntax-only -Iinclude bindings/python/bench/against_c.c
  ruff check --no-cache bindings/python tests/compat
  ruff format --no-cache --check bindings/python tests/compat
  mypy --cache-dir=/dev/null
  mypy --cache-dir=/dev/null tests/compat/public_api.py
)

step "make install"
git clone -q "$url" clone
with_cache quietly make -C clone install dist PREFIX="$work/prefix" CLI_PROFILE="$cli_profile"
# Cargo's own way to name a target must do no harm.
CARGO_BUILD_TARGET=$(rustc --print host-tuple) with_cache quietly make -C clone all demo CLI=no
"$tests/layout.sh" clone CLI_PROFILE="$cli_profile"
is_clean clone
mv clone/target/dist/pkm-"$version"-*.tar.gz "$work/dist.tar.gz"
rm -rf clone
"$tests/libraries.sh" "$work/prefix" "$work/cargo.a"
"$tests/languages.sh" "$work/prefix"

step "make dist"
tar -xf "$work/dist.tar.gz"
PKG_CONFIG_PATH=$(echo "$PWD"/pkm-*/lib/pkgconfig) pkg-config --cflags --libs pkm |
  xargs cc "$tests/search.c" -lm -o in-place
LD_LIBRARY_PATH=$(echo pkm-*/lib) finds_the_matches ./in-place
passed "the tree can be used where it lies"
"$tests/layout.sh" pkm-*

step "FetchContent"
CARGO_BUILD_TARGET=$(rustc --print host-tuple) with_cache cmake_project_works "" build -DPKM_URL="$url"
with_cache cmake_project_works "$soname" build -DBUILD_SHARED_LIBS=ON
is_clean build/_deps/pkm-src
passed "static and shared"

step "A wheel, from the source distribution"
git clone -q "$url" clone
quietly env -C clone maturin sdist --out "$PWD"
is_clean clone
rm -rf clone
tar -xf pkm_search-"$version".tar.gz
with_cache quietly env -C pkm_search-"$version" maturin build --release --locked --out "$PWD"
rm -r pkm_search-"$version"
quietly pip install "$(echo pkm_search-*.whl)[dask]"
pytest -q -p no:cacheprovider "$root/bindings/python/tests"
python -m doctest "$root/docs/python.md"
passed "the examples of docs/python.md"

step "pip install from git"
python3 -m venv plain
with_cache quietly plain/bin/pip install --no-compile --no-cache-dir "git+$url"
finds_the_matches plain/bin/python -c 'import pkm
for match in pkm.search(b"ACGTTACCTTAGCT", b"ACGT", k=2):
    print(match["position"], match["mismatches"])'
grep -qF 'pip install "dask[array]"' <<< "$(plain/bin/python -c 'import pkm.dask' 2>&1 || true)"
passed "with no Dask"

step "pkm-core"
quietly cargo init --vcs none --name user
cp "$tests/search.rs" src/main.rs
quietly cargo add --git "$url" pkm-core
finds_the_matches cargo run --quiet
passed "as a git dependency"
quietly cargo package --locked --manifest-path "$root/Cargo.toml" -p pkm-core --target-dir target \
  --no-verify
# The files that have just been built as a dependency, and no fewer.
tar -tf target/package/pkm-core-"$version".crate | cut -d/ -f2- |
  grep -vxE 'Cargo.lock|Cargo.toml.orig|.cargo_vcs_info.json' | sort |
  diff <(git -C "$root/crates/pkm-core" ls-files | sort) -
passed "cargo package"

echo "== All ways to install work (at $SECONDS s)"
