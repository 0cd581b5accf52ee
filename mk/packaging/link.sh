#!/bin/sh
# Turns Cargo's archive into the two libraries that are installed.
#
#     link.sh <Cargo's libpkm.a> <pkm.h> <output folder>
#
# Cargo's archive also holds Rust's own fmod, memcpy and so on, which can displace the C library's
# or clash with another Rust library's. So all that the API needs is linked into one object, in
# which every other symbol is local.
#
# The SONAME is set here and not by Cargo, which cannot create the link libpkm.so.N: a program
# linked against target/release would then not start.
set -eu

raw=$1 header=$2 out=$3

if [ "$(uname -s)" = Darwin ]; then
  echo "pkm: installing needs an ELF system. Link $raw directly instead." >&2
  exit 1
fi

version=$(sed -n 's/^#define PKM_VERSION "\(.*\)"$/\1/p' "$header")
soname=libpkm.so.${version%%.*}
roots=$(sed -n 's/^[a-z].*[ *]\(pkm_[a-z0-9_]*\)(.*/--require-defined=\1/p' "$header")

mkdir -p "$out"
work=$(mktemp -d "$out/link.XXXXXX")
trap 'rm -rf "$work"' EXIT

# shellcheck disable=SC2086 # The tools, their flags and the roots are lists of words.
{
  ${LD:-ld} -r --gc-sections --force-group-allocation $roots "$raw" -o "$work/pkm.o"
  ${OBJCOPY:-objcopy} --wildcard --keep-global-symbol='pkm_*' --strip-debug \
    -R .llvmbc -R .llvmcmd "$work/pkm.o"
  ${AR:-ar} rcsD "$work/libpkm.a" "$work/pkm.o"
  ${CC:-cc} -shared -Wl,-soname,"$soname",-z,defs,-z,relro,-z,now ${LDFLAGS:-} "$work/pkm.o" \
    -o "$work/libpkm.so.$version"
}

mv "$work/libpkm.a" "$work/libpkm.so.$version" "$out"
ln -sf "libpkm.so.$version" "$out/$soname"
