#!/bin/bash
# Firmware under qemu, and the two ways to add the library that docs/firmware.md shows.
# shellcheck source=tests/install/common.sh
. tests/install/common.sh

# The hard-float target runs the same code as the first of these, and is left to `make firmware-test`.
make firmware-test FIRMWARE_TARGETS='thumbv7em-none-eabi thumbv6m-none-eabi riscv32imc-unknown-none-elf'
enter_scratch

# finds_the_marker FOLDER QEMU...
finds_the_marker() {
  "${@:2}" -nographic -semihosting -kernel "$1/radio.elf" < /dev/null 2>&1 |
    diff "$root/tests/firmware/radio.txt" -
}
cortex_m4=(qemu-system-arm -M mps2-an386)
examples=$root/examples/firmware

quietly make -C "$examples" BUILD="$PWD/make"
finds_the_marker make "${cortex_m4[@]}"
passed "a Makefile"

for board in cortex_m4 rv32imc; do
  quietly cmake -S "$examples" -B $board --toolchain "$examples/$board.cmake" \
    -DPKM_CARGO_TARGET_DIR="$CARGO_TARGET_DIR"
  quietly cmake --build $board
done
finds_the_marker cortex_m4 "${cortex_m4[@]}"
finds_the_marker rv32imc qemu-system-riscv32 -M virt -bios none
passed "CMake with a toolchain file, for Cortex-M and RISC-V"

make_dist thumbv7em-none-eabi
[ "$(binaries thumbv7em-none-eabi)" = lib/libpkm.a ]
quietly cmake -S "$examples" -B found -Dpkm_DIR="$PWD/thumbv7em-none-eabi/lib/cmake/pkm"
quietly cmake --build found
finds_the_marker found "${cortex_m4[@]}"
passed "make dist and find_package"
