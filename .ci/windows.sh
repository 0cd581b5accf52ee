#!/bin/bash
# Windows, under wine: the C tests on both MinGW libraries, CMake, the command, and MSVC's pkm.lib.
# shellcheck source=tests/install/common.sh
. tests/install/common.sh
enter_scratch

export WINEPREFIX=$PWD/wine WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml=
mkdir wine
# This prefix's own server, kept up between programs because it is slow to start.
wineserver --persistent
trap 'wineserver --kill || true; wineserver --wait; rm -rf "$scratch"' EXIT
# Into a file: the services that this starts would hold a pipe open.
wineboot --init > wineboot.log 2>&1 || { cat wineboot.log && exit 1; }

mingw=x86_64-w64-mingw32 gnu=x86_64-pc-windows-gnu msvc=x86_64-pc-windows-msvc
export WINEPATH=$PWD/$gnu/bin
loads_the_dll() { $mingw-objdump -p "$1" | grep 'DLL Name: pkm.dll' > /dev/null; }

# The libraries are as released. The command, which is only started, is built the quick way.
make_dist $gnu CLI=no
rm -r $gnu pkm-*
CARGO_PROFILE_RELEASE_LTO=off quickly make_dist $gnu
[ "$(binaries $gnu)" = 'bin/pkm.dll bin/pkm.exe lib/libpkm.a lib/libpkm.dll.a' ]
declared $gnu/include/pkm.h > functions
$mingw-objdump -p $gnu/bin/pkm.dll | sed -n 's/^\t\[ *[0-9]*\] \(\w*\)$/\1/p' | sort | diff functions -
$mingw-nm --defined-only -g $gnu/lib/libpkm.a | awk '$2 == "T" { print $3 }' | sort | diff functions -
passed "both libraries export the header's functions and nothing else"

for test in "$root"/c_tests/*.c; do
  name=$(basename "$test" .c)
  $mingw-gcc -std=c99 -O1 "${warnings[@]}" -I$gnu/include -I"$root/tests/windows" -c "$test"
  for library in libpkm.a libpkm.dll.a; do
    $mingw-gcc -static "$name.o" $gnu/lib/$library -lpthread -o "$name.exe"
    wine "$name.exe"
  done
  loads_the_dll "$name.exe"
  passed "$name.c, static and DLL"
done

read -ra flags <<< "$(PKG_CONFIG_LIBDIR=$gnu/lib/pkgconfig pkg-config --cflags --libs pkm)"
$mingw-gcc "$tests/search.c" "${flags[@]}" -o search.exe
loads_the_dll search.exe
finds_the_matches wine search.exe
passed "pkg-config"

unset WINEPATH
cmake_builds_for_windows() {
  quietly cmake -S "$tests" -B "$1" --toolchain "$tests/mingw.cmake" "${@:2}"
  quietly cmake --build "$1"
  for program in c cpp static; do finds_the_matches wine "$1/$program.exe"; done
  loads_the_dll "$1/c.exe"
  fails loads_the_dll "$1/static.exe"
}
quietly make -C $gnu install PREFIX="$PWD/prefix"
[ "$(binaries prefix)" = "$(binaries $gnu)" ]
cmake_builds_for_windows found -DCMAKE_PREFIX_PATH="$PWD/prefix"
quietly make -C $gnu uninstall PREFIX="$PWD/prefix"
find prefix ! -type d | diff /dev/null -
passed "make install, find_package and make uninstall"
cmake_builds_for_windows fetched -DBUILD_SHARED_LIBS=ON "${fetch_this_checkout[@]}"
passed "FetchContent with a toolchain file"

$mingw-gcc -shared "${warnings[@]}" "$root/tests/windows/bcryptprimitives.c" -o $gnu/bin/bcryptprimitives.dll
printf '>r\r\nTGTAATC\r\n' > r.fa
wine $gnu/bin/pkm.exe pack r.fa -o r.2bit
[ "$(wine $gnu/bin/pkm.exe search -p GATTACA r.2bit)" = $'r\t0\t7\tGATTACA\t0\t-\tGATTACA' ]
passed "the command"

# Microsoft's linker is not free to use here. MinGW's reads the same format, and its stack probe
# differs only in name.
quickly make_dist $msvc
[ "$(binaries $msvc)" = lib/pkm.lib ]
$mingw-gcc -I$msvc/include "$tests/search.c" $msvc/lib/pkm.lib -o msvc.exe \
  -Wl,--defsym,__chkstk=___chkstk_ms,-u,___chkstk_ms
finds_the_matches wine msvc.exe
passed "pkm.lib"
