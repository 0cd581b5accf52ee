# docs/testing.md describes these.

FUZZ_SECONDS ?= 60

.PHONY: test test-panics test-asan test-avx512 fuzz

# The tests would build the release libraries themselves, but with nothing to see meanwhile.
test: release
	$(CARGO) test --workspace --exclude pkm-bench --no-fail-fast

test-panics: release
	CC='$(CC)' sh tests/no_panic.sh $(RELEASE)/libpkm.a

# RUSTC_BOOTSTRAP lets a stable compiler use its sanitizer. --target keeps that off build scripts.
test-asan:
	RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Zsanitizer=address $(CARGO) test --manifest-path tests/fuzz/Cargo.toml \
	  --target-dir $(TARGET_DIR)/asan --target host-tuple --test seeded \
	  --no-default-features --features models,paper

# Checks the AVX-512 back end on an emulator, for machines that lack the instructions.
test-avx512: release
	CC='$(CC)' tests/avx512/run $(RELEASE)/libpkm.a

fuzz:
	RUSTC_BOOTSTRAP=1 $(CARGO) fuzz run --fuzz-dir tests/fuzz --debug-assertions --no-trace-compares \
	  --target-dir $(TARGET_DIR)/fuzz c_abi -- -max_len=256 -len_control=0 -max_total_time=$(FUZZ_SECONDS)
