#!/bin/bash
# macOS on both processors. Nothing here can run its programs, so they are linked and inspected.
# Zig is the C compiler, since it brings the system's headers and the list of what libSystem has.
# shellcheck source=tests/install/common.sh
. tests/install/common.sh
enter_scratch

quietly python3 -m pip install --no-compile --target tools ziglang==0.14.1
export ZIG_GLOBAL_CACHE_DIR=$PWD/cache ZIG_LOCAL_CACHE_DIR=$PWD/cache
install_name=@rpath/libpkm.${version%%.*}.dylib
exported() { llvm-nm --defined-only -gj "$1" | sed -n 's/^_//p' | sort; }
loads() { llvm-objdump --macho --dylibs-used "$1" | grep -F "$2 " > /dev/null; }

for processor in aarch64 x86_64; do
  tree=$processor-apple-darwin
  printf '#!/bin/sh\nexec "%s" cc -target %s "$@"\n' "$PWD/tools/ziglang/zig" $processor-macos > zig-cc
  chmod +x zig-cc

  # One as released, since optimised code calls more of the system. The other shows the rest.
  if [ $processor = aarch64 ]; then make_dist $tree; else quickly make_dist $tree; fi
  [ "$(binaries $tree)" = "lib/libpkm.$version.dylib lib/${install_name#*/} lib/libpkm.a lib/libpkm.dylib" ]
  for library in libpkm.a libpkm.dylib; do
    exported $tree/lib/$library | diff <(declared $tree/include/pkm.h) -
  done
  [ "$(llvm-objdump --macho --dylib-id $tree/lib/libpkm.dylib | tail -n 1)" = "$install_name" ]
  loads $tree/lib/libpkm.dylib /usr/lib/libSystem.B.dylib
  passed "$tree: the libraries export the header's functions, as $install_name"

  # Every function, so that all that the library needs of the system must be there.
  ./zig-cc -I$tree/include "$root/c_tests/abi.c" $tree/lib/libpkm.a -o static
  fails loads static "$install_name"
  read -ra flags <<< "$(PKG_CONFIG_LIBDIR=$tree/lib/pkgconfig pkg-config --cflags --libs pkm)"
  ./zig-cc "$root/c_tests/abi.c" "${flags[@]}" -o shared
  loads shared "$install_name"
  llvm-objdump --macho --rpaths shared | grep -F "$tree/lib" > /dev/null
  passed "$tree: a C program links to each"
done
