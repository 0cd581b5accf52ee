# Benchmarks; see docs/performance.md. BENCH holds sections and options: BENCH=--help lists them.

.PHONY: bench bench-docs bench-pkm

BENCH_LIBRARY = $(RELEASE)/libpkm.$(if $(filter Darwin,$(shell uname -s)),dylib,so)
BENCH_RUN = $(CARGO) run --release -p pkm-bench
BENCH_DATA = data=$$(crates/pkm-bench/fetch-data)
BENCH_ARGUMENTS = --library $(BENCH_LIBRARY) --data "$$data" $(BENCH)

# The peers are compiled for this very processor. The library is not: it is loaded as released.
BENCH_WITH_PEERS = $(BENCH_DATA) && RUSTFLAGS='-C target-cpu=native' \
  $(BENCH_RUN) --features peers --target-dir $(TARGET_DIR)/bench -- $(BENCH_ARGUMENTS)

bench: release
	$(BENCH_WITH_PEERS)
ifndef BENCH
	$(MAKE) bench-cli
endif

# The same, rewriting the tables and plots of the page.
bench-docs: release
	$(BENCH_WITH_PEERS) --write docs/performance.md
ifndef BENCH
	{ echo && $(MAKE) -s --no-print-directory bench-cli && echo; } >$(TARGET_DIR)/bench/command.md
	cat $(TARGET_DIR)/bench/command.md
	sed -i -e '/<!-- command -->/r $(TARGET_DIR)/bench/command.md' \
	  -e '/<!-- command -->/,/<!-- \/command -->/{//!d}' docs/performance.md
endif

# The sections that need no peer.
bench-pkm: release
	$(BENCH_DATA) && $(BENCH_RUN) -- $(BENCH_ARGUMENTS)
