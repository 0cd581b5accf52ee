#!/bin/bash
# Uses the installation under the prefix $1 from C and C++, in every way that it can be linked.
# $2 is Cargo's own archive.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"

prefix=$1 lib=$1/lib
export PKG_CONFIG_PATH=$lib/pkgconfig

functions=$(declared "$prefix/include/pkm.h")
symbols() { readelf -W "$1" "$2" | awk '$5 ~ /GLOBAL|WEAK|UNIQUE/ && $7 != "UND" { print $8 }'; }
diff <(echo "$functions") <(symbols --syms "$lib/libpkm.a" | sort)
diff <(echo "$functions") <(symbols --dyn-syms "$lib/libpkm.so" | sort)
fails grep -E 'alloc|free|rust' <<< "$(nm --undefined-only "$lib/libpkm.a")"
passed "both libraries export the header's functions and nothing else"

for bits in -m64 '-m32 -ffreestanding'; do
  # shellcheck disable=SC2086
  cc $bits -std=c89 "${warnings[@]}" -fsyntax-only -I"$prefix/include" "$root/tests/firmware/header.c"
done
passed "the header is C89, and its sizes do not wrap"

constants=$(grep -oP '^#define \KPKM_\w+(?= [^"])' "$prefix/include/pkm.h" | grep -vE 'VERSION|_$')
diff <(sort <<< "$functions"$'\n'"$constants") \
  <(grep -oP '^  (PIN|FUNCTION)\(\K\w+(?=,)' "$root/c_tests/abi.c" | sort)
read -ra shared <<< "$(pkg-config --cflags --libs pkm) -Wl,-rpath,$lib"
cc -std=c99 "${warnings[@]}" "$root/c_tests/abi.c" "${shared[@]}" -o abi
./abi
passed "every function and constant is pinned"

[ "$(pkg-config --modversion pkm)" = "$version" ]
cc -std=c99 "${warnings[@]}" "$tests/search.c" "${shared[@]}" -lm -o shared
finds_the_matches ./shared
[ "$(needed_pkm shared)" = "$soname" ]
read -ra static <<< "$(pkg-config --static --cflags --libs pkm)"
cc -static "$tests/search.c" "${static[@]}" -lm -o static
finds_the_matches ./static
passed "pkg-config, shared ($soname) and --static"

rustc --edition 2024 --crate-type staticlib -D warnings "$tests/neighbour.rs" -o neighbour.a
for gc in --gc-sections --no-gc-sections; do
  for archives in {"$lib/libpkm.a","$2"}{,' neighbour.a'} 'neighbour.a '{"$lib/libpkm.a","$2"}; do
    read -ra inputs <<< "$archives"
    [ ${#inputs[@]} = 1 ] || inputs+=(-DNEIGHBOUR)
    cc -I"$prefix/include" "$tests/search.c" "${inputs[@]}" -lm -Wl,$gc,--fatal-warnings -o sealed
    finds_the_matches ./sealed
  done
done
passed "that archive and Cargo's with fmod, alone and beside another Rust archive, in both orders"

c++ -std=c++17 "${warnings[@]}" -Wshadow -Wconversion -fsanitize=address,undefined \
  -fno-sanitize-recover=all "$root/c_tests/wrapper.cpp" "${shared[@]}" -o wrapper
./wrapper
passed "pkm.hpp under AddressSanitizer"

cmake_project_works "$soname" found -DCMAKE_PREFIX_PATH="$prefix" -DPKM_WANTED="${version%.*}"
for wanted in "${version%%.*}.999" 999 "0...<$version"; do
  fails cmake found -DPKM_WANTED="$wanted"
done
quietly cmake found -DPKM_WANTED="$version;EXACT"
mkdir narrow
printf '%s\n' 'cmake_minimum_required(VERSION 3.18)' 'project(narrow NONE)' \
  'find_package(pkm REQUIRED)' > narrow/CMakeLists.txt
fails cmake -S narrow -B narrow/4 -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_SIZEOF_VOID_P=4
quietly cmake -S narrow -B narrow/8 -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_SIZEOF_VOID_P=8
passed "find_package, by version and by the size of a pointer"
