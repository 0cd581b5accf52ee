# Each file in mk/ holds the targets of one job.
CARGO ?= cargo
TARGET_DIR := $(or $(CARGO_TARGET_DIR),target)

.PHONY: all release header clean

all: release

release:
	$(CARGO) build --release

# Refreshes the committed header from the one that the build generates.
header:
	cp "$$($(CARGO) check --message-format=json | \
	  sed -n 's/.*"reason":"build-script-executed".*"out_dir":"\([^"]*\/pkm-[0-9a-f]*\/out\)".*/\1/p')/pkm.h" include/pkm.h

clean:
	$(CARGO) clean

include $(sort $(wildcard mk/*.mk))
