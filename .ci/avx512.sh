#!/bin/sh
# The AVX-512 back end, on an emulator.
set -eux
shellcheck .ci/avx512.sh tests/avx512/run
make test-avx512
