#!/usr/bin/env bash
# The command against other programs. Its own tests are part of `make test`.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

python3 -m venv "$work/venv"
PATH=$work/venv/bin:$PATH
pip install --quiet --disable-pip-version-check biopython mypy pytest ruff
ruff check --no-cache crates/pkm-cli
ruff format --no-cache --check crates/pkm-cli
mypy --strict --cache-dir "$work/mypy" crates/pkm-cli/bench

fuzz=(--manifest-path crates/pkm-cli/fuzz/Cargo.toml)
cargo fmt "${fuzz[@]}" --check
cargo clippy "${fuzz[@]}" --locked --no-default-features \
  --target-dir "${CARGO_TARGET_DIR:-target}" -- -D warnings

make test-cli-outside

# Keeps `make bench-cli` working, and compares results with its peers. The speeds mean nothing.
python3 -B crates/pkm-cli/bench/run.py --quick --pkm "${CARGO_TARGET_DIR:-target}/debug/pkm" \
  --genomes "$(crates/pkm-bench/fetch-data)/genomes.fa"

# Unoptimised, and with the dependencies that are already built, since this checks only the packaging.
cargo install --quiet --locked --git "file://$PWD" --rev "$(git rev-parse HEAD)" pkm-cli \
  --debug --config profile.dev.package.pkm-core.opt-level=0 \
  --root "$work/prefix" --target-dir "${CARGO_TARGET_DIR:-target}"
found=$(printf '>r\nTGTAATC\n' | "$work/prefix/bin/pkm" search -p GATTACA)
echo "installed from git: $found"
[[ $found == $'r\t0\t7\tGATTACA\t0\t-\tGATTACA' ]]
