# Builds the examples for a Cortex-M4, as a firmware project that holds a copy of pkm would.
PKM := ../..
PKM_TARGET := thumbv7em-none-eabi
PKM_LIB := $(PKM)/target/firmware/$(PKM_TARGET)/libpkm.a
BUILD ?= $(PKM)/target/firmware/examples

CC := arm-none-eabi-gcc
CFLAGS := -mcpu=cortex-m4 -O2 -ffreestanding -I$(PKM)/include
LDFLAGS := -nostdlib -T cortex_m.ld -Wl,--gc-sections,-z,noexecstack

.PHONY: all FORCE

all: $(BUILD)/radio.elf $(BUILD)/sensor.elf

$(BUILD)/%.elf: %.c cortex_m.c semihosting.c memory.c $(PKM_LIB)
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -lgcc -o $@

$(PKM_LIB): FORCE
	$(MAKE) -C $(PKM) firmware TARGET=$(PKM_TARGET) FIRMWARE_LIB=$(abspath $@)
