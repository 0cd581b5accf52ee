#!/bin/sh
# That no export can panic, or touch memory that it should not.
set -eux
make test-panics
# Optimising the instrumented kernels would take longer than these cases do without it. Their frames
# are then huge, so the test gets a stack of 256 MiB.
CARGO_PROFILE_DEV_OPT_LEVEL=0 PKM_CASES=100 RUST_MIN_STACK=268435456 make test-asan
