# make install, uninstall and dist; docs/install.md describes them.
#
# What is to be installed is first laid out in $(STAGE). The rules name their sources, so that after
# `make`, `sudo make install` has no need of Cargo, which root seldom has.

# CLI=no leaves out the `pkm` command.
CLI ?= yes
# The Cargo profile of the command: release or dev.
CLI_PROFILE ?= release

ifeq ($(filter yes no,$(CLI)),)
$(error CLI must be yes or no, not '$(CLI)')
endif

STAGE := $(TARGET_DIR)/stage
STAGE_CLI := $(STAGE)/cli-$(CLI_PROFILE).stamp
STAGE_SOURCES := Cargo.toml Cargo.lock mk/install.mk $(shell find crates/pkm-core -type f)
DIST_NAME = pkm-$(shell sed -n 's/^.define PKM_VERSION "\(.*\)"$$/\1/p' include/pkm.h)-$(shell \
  uname -m)-$(shell uname -s | tr A-Z a-z)

.PHONY: stage install uninstall dist

all: stage

stage: $(STAGE)/lib/libpkm.a $(if $(filter yes,$(CLI)),$(STAGE_CLI))

$(STAGE)/lib/libpkm.a: $(STAGE_SOURCES) $(shell find src include -type f) mk/packaging/link.sh
	$(CARGO) build --release --locked
	rm -rf $(STAGE)/lib
	mkdir -p $(STAGE)
	cp -R include LICENSE-APACHE LICENSE-MIT $(STAGE)
	sh mk/packaging/link.sh $(TARGET_DIR)/release/libpkm.a include/pkm.h $(STAGE)/lib

$(STAGE_CLI): $(STAGE_SOURCES) $(shell find crates/pkm-cli -type f 2> /dev/null)
	$(CARGO) build --profile $(CLI_PROFILE) --locked -p pkm-cli
	rm -f $(STAGE)/cli-*.stamp
	mkdir -p $(STAGE)/bin $(addprefix $(STAGE)/share/,man/man1 bash-completion/completions \
	  zsh/site-functions fish/vendor_completions.d)
	cp $(TARGET_DIR)/$(CLI_PROFILE:dev=debug)/pkm $(STAGE)/bin
	$(STAGE)/bin/pkm man > $(STAGE)/share/man/man1/pkm.1
	$(STAGE)/bin/pkm completions bash > $(STAGE)/share/bash-completion/completions/pkm
	$(STAGE)/bin/pkm completions zsh > $(STAGE)/share/zsh/site-functions/_pkm
	$(STAGE)/bin/pkm completions fish > $(STAGE)/share/fish/vendor_completions.d/pkm.fish
	touch $@

install: stage

install uninstall:
	@sh mk/packaging/install.sh $@ $(STAGE)

dist: DIST = $(TARGET_DIR)/dist/$(DIST_NAME)
dist: stage
	rm -rf $(DIST)
	mkdir -p $(DIST)/mk/packaging
	cp -R $(addprefix $(STAGE)/,include lib LICENSE-* $(if $(filter yes,$(CLI)),bin share)) $(DIST)
	cp mk/packaging/install.sh mk/packaging/*.in $(DIST)/mk/packaging
	cp mk/packaging/dist.mk $(DIST)/Makefile
	cp docs/install.md $(DIST)/README.md
	tar -C $(TARGET_DIR)/dist --owner=0 --group=0 -czf $(DIST).partial $(DIST_NAME)
	mv $(DIST).partial $(DIST).tar.gz
	rm -r $(DIST)
	@echo "wrote $(DIST).tar.gz"
