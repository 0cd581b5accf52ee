#!/bin/sh
# The README's two commands.
set -eux
# Without this, `make test` would skip the C++17 programs.
c++ --version
make demo
make test
