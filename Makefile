# Each file in mk/ holds the targets of one job.
CARGO ?= cargo
TARGET_DIR := $(or $(CARGO_TARGET_DIR),$(CARGO_BUILD_TARGET_DIR),target)
CARGO_TARGET_DIR := $(TARGET_DIR)
export CARGO CARGO_TARGET_DIR

# The Rust target of `make`, `make install`, `make dist` and `make firmware`; empty is this machine.
# The other goals run what they build, and so are always for this machine.
TARGET := $(or $(TARGET),$(CARGO_BUILD_TARGET))
unexport CARGO_BUILD_TARGET

# Where `make release` leaves Cargo's own libraries.
RELEASE = $(shell . mk/toolchain.sh && select_target '' && echo "$$built")/release

.PHONY: all release header clean

all:

release:
	@. mk/toolchain.sh && select_target '' && run_cargo core build --release

# Refreshes the committed header from the one that the build generates.
header:
	cp "$$($(CARGO) check --message-format=json | \
	  sed -n 's/.*"reason":"build-script-executed".*"out_dir":"\([^"]*\/pkm-[0-9a-f]*\/out\)".*/\1/p')/pkm.h" include/pkm.h

clean:
	$(CARGO) clean

include $(sort $(wildcard mk/*.mk))
