# make install, uninstall and dist; docs/install.md describes them.
#
# What is to be installed is first laid out in $(STAGE). The rules name their sources, so that after
# `make`, `sudo make install` has no need of Cargo, which root seldom has.

# Whether to build the `pkm` command. By default: here, and where a cross compiler is easy to get.
CLI ?= $(if $(TARGET),$(if $(findstring -linux-,$(TARGET))$(findstring -windows-gnu,$(TARGET))$(filter \
  host-tuple,$(TARGET))$(and $(findstring -darwin,$(TARGET)),$(filter Darwin,$(shell uname -s))),yes,no),yes)
# The Cargo profile of the command: release or dev.
CLI_PROFILE ?= release

ifeq ($(filter yes no,$(CLI)),)
$(error CLI must be yes or no, not '$(CLI)')
endif

# Only from the command line, since some package managers set a variable of this name.
STAGE_FEATURES := $(if $(filter command,$(origin FEATURES)),'$(FEATURES)')
STAGE := $(TARGET_DIR)/stage/$(or $(TARGET),host)
DIST := $(TARGET_DIR)/dist
STAGE_LIBRARY := $(STAGE)/library-$(shell echo "$(STAGE_FEATURES)" | tr -c 'a-z\n' _).stamp
STAGE_COMMAND := $(STAGE)/command-$(CLI_PROFILE).stamp
STAGE_SOURCES := Cargo.toml Cargo.lock mk/toolchain.sh $(shell find crates/pkm-core -type f)

.PHONY: stage install uninstall dist

all: stage

stage: $(STAGE_LIBRARY) $(if $(filter yes,$(CLI)),$(STAGE_COMMAND))

$(STAGE_LIBRARY): $(STAGE_SOURCES) build.rs mk/library.sh $(shell find src include -type f)
	rm -f $(STAGE)/library-*.stamp
	sh mk/library.sh '$(TARGET)' $(STAGE) $(STAGE_FEATURES)
	touch $@

$(STAGE_COMMAND): $(STAGE_SOURCES) mk/command.sh $(shell find crates/pkm-cli -type f 2> /dev/null)
	rm -f $(STAGE)/command-*.stamp
	sh mk/command.sh '$(TARGET)' $(STAGE) $(CLI_PROFILE)
	touch $@

install: stage

install uninstall:
	@CLI=$(CLI) TARGET='$(TARGET)' sh mk/packaging/install.sh $@ $(STAGE)

dist: stage
	@CLI=$(CLI) sh mk/packaging/dist.sh $(STAGE) $(DIST)
