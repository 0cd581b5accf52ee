# shellcheck shell=sh disable=SC2034 # The scripts that source this file use its variables.
# What each platform calls its libraries. Run from the root of a checkout or of a `make dist` tree.

version=$(sed -n 's/^#define PKM_VERSION "\(.*\)".*/\1/p' include/pkm.h)
major=${version%%.*}

fail() {
  printf 'pkm: %s\n' "$@" >&2
  exit 1
}

# Takes a Rust target, and sets:
#   platform   the kind of system
#   static     the static library, in lib/
#   shared     the shared library, if any, in lib/ (a DLL is in bin/)
#   soname     the link to it that programs load
#   linked     what the linker finds for -lpkm: a link to that, or an import library
#   command    the file of the command
name_files() {
  static=libpkm.a shared='' soname='' linked='' command=pkm
  case $1 in
    *-windows-msvc) platform=msvc static=pkm.lib command=pkm.exe ;;
    *-windows-gnu*) platform=mingw shared=pkm.dll linked=libpkm.dll.a command=pkm.exe ;;
    *-apple-darwin)
      platform=macos shared=libpkm.$version.dylib soname=libpkm.$major.dylib linked=libpkm.dylib
      ;;
    wasm32-unknown-unknown | wasm32v1-none) platform=wasm ;;
    *-none | *-none-* | *-espidf | *-nuttx-*) platform=firmware ;;
    *-android*) platform=other ;;
    *-linux-* | *bsd | *-dragonfly | *-hurd-*)
      platform=elf shared=libpkm.so.$version soname=libpkm.so.$major linked=libpkm.so
      ;;
    *) platform=other ;;
  esac
}
