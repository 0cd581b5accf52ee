# Bare-metal builds: see docs/firmware.md.
FEATURES ?= models paper
FIRMWARE_LIB ?= $(TARGET_DIR)/firmware/$(TARGET)/libpkm.a

.PHONY: firmware firmware-test

firmware:
	@CARGO='$(CARGO)' AR='$(AR)' mk/firmware.sh '$(TARGET)' '$(FEATURES)' '$(TARGET_DIR)/cross' '$(FIRMWARE_LIB)'

# Tests TARGET, or without one all four.
firmware-test:
	@MAKE='$(MAKE)' tests/firmware/run.sh '$(TARGET_DIR)/firmware' $(TARGET)
