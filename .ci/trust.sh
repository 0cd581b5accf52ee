#!/bin/sh
# That no export can panic, or touch memory that it should not.
set -eux
make test-panics
make test-asan
