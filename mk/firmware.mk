# Bare-metal builds: see docs/firmware.md.
FEATURES ?= models paper
FIRMWARE_LIB ?= $(TARGET_DIR)/firmware/$(TARGET)/libpkm.a
FIRMWARE_BUILD = $(FIRMWARE_LIB).build
FIRMWARE_TARGETS := thumbv7em-none-eabi thumbv6m-none-eabi thumbv7em-none-eabihf \
  riscv32imc-unknown-none-elf

.PHONY: firmware firmware-test

# An archive that has not changed keeps its date, so that what depends on it is not linked again.
firmware:
	@. mk/packaging/platform.sh && name_files '$(TARGET)' && [ $$platform = firmware ] || \
	  fail 'make firmware needs TARGET=<a bare-metal Rust target>. These are tested:' $(FIRMWARE_TARGETS)
	@sh mk/library.sh $(TARGET) '$(FIRMWARE_BUILD)' '$(FEATURES)'
	@cmp -s '$(FIRMWARE_BUILD)/lib/libpkm.a' '$(FIRMWARE_LIB)' || \
	  mv '$(FIRMWARE_BUILD)/lib/libpkm.a' '$(FIRMWARE_LIB)'
	@rm -r '$(FIRMWARE_BUILD)'
	@echo '$(FIRMWARE_LIB)'

# Tests TARGET, or without one all four.
firmware-test:
	@MAKE='$(MAKE)' tests/firmware/run.sh '$(TARGET_DIR)/firmware' $(or $(TARGET),$(FIRMWARE_TARGETS))
