#!/bin/sh
# Keeps the benchmarks working. The texts are tiny, so the speeds that this prints mean nothing.
set -eux
cargo clippy --locked -p pkm-bench --features peers -- -D warnings
cargo test --locked -p pkm-bench

make release
data=$(crates/pkm-bench/fetch-data)
bench() {
  cargo run --quiet -p pkm-bench -- --library "${CARGO_TARGET_DIR:-target}/release/libpkm.so" \
    --data "$data" --symbols 50000 "$@"
}
bench packing backends algorithms growth primer calls sweep --only k=3
bench sets --only '100 guides'
