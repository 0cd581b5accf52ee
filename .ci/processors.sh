#!/bin/bash
# Linux on other processors, under qemu: older x86-64, NEON, and 32-bit big-endian PowerPC.
# shellcheck source=tests/install/common.sh
. tests/install/common.sh

# The release library must choose a back end that the processor has, and be right on it.
older_x86() (
  make release
  enter_scratch
  cc -std=c11 -O2 -Wall -Wextra -Werror -DCASES=300 -DSEARCHER_BYTES=1048576 -I"$root/include" \
    -I"$root/examples/firmware" "$root"/tests/firmware/{conformance,host}.c \
    "$CARGO_TARGET_DIR/release/libpkm.a" -o conformance
  # qemu warns of every feature of the model that it does not emulate, unless `check` is off.
  qemu-x86_64 -cpu Nehalem,check=off conformance | grep 'back end portable$'
  qemu-x86_64 -cpu Haswell,check=off conformance | grep 'back end avx2$'
)

# core_tests PROCESSOR QEMU OPT-LEVEL ARGUMENTS... runs tests of the core, of which there must be some.
core_tests() (
  triple=$1-unknown-linux-gnu
  export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-target}/processors PKM_CASES=${PKM_CASES:-10}
  . mk/toolchain.sh
  select_target "$triple"
  run_cargo std test --package pkm-core --config "target.$triple.runner='$2 -L /usr/$1-linux-gnu'" \
    --config profile.dev.package.pkm-core.opt-level="$3" \
    --config profile.dev.package.pkm-testkit.opt-level=1 \
    "${@:4}" | awk '{ print } /^test result: ok. [1-9]/ { ran = 1 } END { exit !ran }'
)

for machine in 'aarch64 qemu-aarch64 neon' 'powerpc qemu-ppc portable'; do
  read -r processor qemu PKM_REQUIRE_BACKENDS <<< "$machine"
  export PKM_REQUIRE_BACKENDS
  # Large sets, the longest texts and the other unit tests would take minutes to emulate. The test
  # of every method still tries the index.
  core_tests "$processor" "$qemu" 1 --test oracle -- --skip={library,sets,guides,millions}
  core_tests "$processor" "$qemu" 0 --lib -- packed:: isa::
done
older_x86
