#!/bin/sh
# The README's two commands.
set -eux
# Without this, `make test` would skip the C++17 programs.
c++ --version

# The library must find each back end that the kernel says the processor has.
has() { grep -qw "$1" /proc/cpuinfo; }
export PKM_REQUIRE_BACKENDS=portable
if has avx2 && has bmi2; then PKM_REQUIRE_BACKENDS=avx2; fi
if has avx512_vbmi2 && has avx512_vpopcntdq; then PKM_REQUIRE_BACKENDS=avx2,avx512; fi
if has asimd; then PKM_REQUIRE_BACKENDS=neon; fi

# Under a third of the default, since the other jobs need the time.
export PKM_CASES="${PKM_CASES:-300}"

make demo
make test
