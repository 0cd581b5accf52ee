# Benchmarks; see docs/performance.md. BENCH holds sections and options: BENCH=--help lists them.

.PHONY: bench-pkm

BENCH_LIBRARY = $(TARGET_DIR)/release/libpkm.$(if $(filter Darwin,$(shell uname -s)),dylib,so)
BENCH_INPUTS = --library $(BENCH_LIBRARY) --data "$$data"

# The sections that need no peer.
bench-pkm: release
	data=$$(crates/pkm-bench/fetch-data) && \
	  $(CARGO) run --release -p pkm-bench -- $(BENCH_INPUTS) $(BENCH)
