#!/bin/sh
# The AVX-512 back end, on an emulator.
set -eux
make test-avx512
