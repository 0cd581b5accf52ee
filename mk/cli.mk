# The pkm command; see docs/cli.md.

.PHONY: cli bench-cli test-cli-outside fuzz-cli

PYTHON ?= python3
FUZZ_CLI_SECONDS ?= 60

cli:
	$(CARGO) build --release -p pkm-cli

# BENCH_CLI holds sections and options: BENCH_CLI=--help lists them. Version 0.1.0 is built once to
# compare with, unless RELEASED_CLI names a build of it, or is empty.
RELEASED_TREE = $(TARGET_DIR)/released
RELEASED_CLI ?= $(RELEASED_TREE)/target/release/pkm

$(RELEASED_TREE)/target/release/pkm:
	mkdir -p $(RELEASED_TREE)
	git archive 1c87120 | tar -x -C $(RELEASED_TREE)
	cd $(RELEASED_TREE) && $(CARGO) build --release --locked -p pkm-cli --target-dir target

bench-cli: cli $(RELEASED_CLI)
	@data=$$(crates/pkm-bench/fetch-data) && $(PYTHON) -B crates/pkm-cli/bench/run.py \
	  --pkm $(TARGET_DIR)/release/pkm --genomes "$$data/genomes.fa" \
	  $(addprefix --release ,$(RELEASED_CLI)) $(BENCH_CLI)

test-cli-outside:
	$(CARGO) build -p pkm-cli
	PKM=$(TARGET_DIR)/debug/pkm $(PYTHON) -B -m pytest -q -p no:cacheprovider crates/pkm-cli/tests/outside.py

# The readers are safe Rust and need no sanitizer, so stable Rust will do. The limit on memory turns
# an allocation for what a header only claims into a crash.
CLI_FUZZ = $(TARGET_DIR)/cli-fuzz
CLI_FUZZ_FLAGS = -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
  $(addprefix -Cllvm-args=-sanitizer-coverage-,inline-8bit-counters pc-table trace-compares)

fuzz-cli:
	RUSTFLAGS='$(CLI_FUZZ_FLAGS)' $(CARGO) build --release --target host-tuple \
	  --manifest-path crates/pkm-cli/fuzz/Cargo.toml --target-dir $(CLI_FUZZ)
	mkdir -p $(CLI_FUZZ)/twobit $(CLI_FUZZ)/command
	printf '>a\nacGTNNNnAC\n>b\n>c\nNA\n' | $(CARGO) run -q -p pkm-cli -- pack -o $(CLI_FUZZ)/twobit/seed
	sh crates/pkm-cli/fuzz/seeds.sh $(CLI_FUZZ)/command
	ulimit -d 1000000 && for target in twobit command; do \
	  RUST_BACKTRACE=0 $(CLI_FUZZ)/*/release/$$target $(CLI_FUZZ)/$$target -close_fd_mask=3 \
	    -max_total_time=$(FUZZ_CLI_SECONDS) -timeout=10 -artifact_prefix=$(CLI_FUZZ)/ || exit; \
	done
