#!/bin/sh
# Installs or removes pkm. A checkout and the tarball of `make dist` both come here.
#
#     install.sh install|uninstall <folder with include/, lib/, bin/ and share/>
#
# PREFIX, DESTDIR, LIBDIR and CLI come from the environment. `uninstall` needs no built file.
set -eu

action=$1 tree=$2
here=$(dirname "$0")
version=$(sed -n 's/^#define PKM_VERSION "\(.*\)"$/\1/p' "$here/../../include/pkm.h")
major=${version%%.*}

# Prints the path $1, taken from the folder $2, with no `.`, `..` or spare slash. The root is "".
absolute() {
  case $1 in
    /*) path=$1 ;;
    \~ | \~/*) path=$HOME${1#\~} ;;
    *) path=$2/$1 ;;
  esac
  printf '%s/\n' "$path" | sed -e 's|//*|/|g' -e :a -e 's|/\./|/|;ta' \
    -e 's|/[^/]*/\.\./|/|;ta' -e 's|/$||'
}

prefix=$(absolute "${PREFIX-/usr/local}/" "$PWD")
libdir=$(absolute "${LIBDIR:-lib}" "$prefix")
destdir=${DESTDIR:+$(absolute "$DESTDIR" "$PWD")}

# Prints $1 as the replacement of a sed command, and as a value in a pkg-config file.
for_sed() { printf '%s\n' "$1" | sed 's/[\\&|]/\\&/g'; }
for_pc() { for_sed "$(printf '%s\n' "$1" | sed "s/[ #'\"]/\\\\&/g")"; }

# Both pkm.pc and the CMake package survive a move of the prefix, if LIBDIR is inside it.
case $libdir/ in
  "$prefix"/*)
    inner=${libdir#"$prefix"}
    pc_libdir="\${prefix}$(for_pc "$inner")"
    cmake_prefix="\${_pkm_libdir}$(printf '%s\n' "$inner" | sed 's|/[^/]*|/..|g')"
    ;;
  *)
    pc_libdir=$(for_pc "$libdir")
    cmake_prefix=$(for_sed "$prefix")
    ;;
esac

fill_template() {
  sed -e "s|@VERSION@|$version|g" -e "s|@MAJOR@|$major|g" \
    -e "s|@PC_PREFIX@|$(for_pc "$prefix")|" -e "s|@PC_LIBDIR@|$pc_libdir|" \
    -e "s|@CMAKE_PREFIX@|$cmake_prefix|" "$1"
}

# Calls $1 with the kind, source and destination of everything that is installed.
each_file() {
  $1 data "$tree/include/pkm.h" "$prefix/include/pkm.h"
  $1 data "$tree/include/pkm.hpp" "$prefix/include/pkm.hpp"
  $1 data "$tree/lib/libpkm.a" "$libdir/libpkm.a"
  $1 program "$tree/lib/libpkm.so.$version" "$libdir/libpkm.so.$version"
  $1 link "libpkm.so.$version" "$libdir/libpkm.so.$major"
  $1 link "libpkm.so.$major" "$libdir/libpkm.so"
  $1 template "$here/pkm.pc.in" "$libdir/pkgconfig/pkm.pc"
  for name in pkm-config.cmake pkm-config-version.cmake; do
    $1 template "$here/$name.in" "$libdir/cmake/pkm/$name"
  done
  for name in LICENSE-APACHE LICENSE-MIT; do
    $1 data "$tree/$name" "$prefix/share/doc/pkm/$name"
  done
  if [ "${CLI:-yes}" != no ]; then
    $1 program "$tree/bin/pkm" "$prefix/bin/pkm"
    for name in man/man1/pkm.1 bash-completion/completions/pkm zsh/site-functions/_pkm \
      fish/vendor_completions.d/pkm.fish; do
      $1 data "$tree/share/$name" "$prefix/share/$name"
    done
  fi
}

require() {
  if [ "$1" != link ] && [ ! -f "$2" ]; then
    echo "pkm: $2 is missing; nothing was installed" >&2
    exit 1
  fi
}

# Renames each file into place, so that a running program keeps the old one and none is left half
# written.
put() {
  target=$destdir$3
  partial=$target.partial
  mkdir -p "${target%/*}"
  rm -f "$partial"
  case $1 in
    data) install -m 644 "$2" "$partial" ;;
    program) install -m 755 "$2" "$partial" ;;
    template) fill_template "$2" > "$partial" ;;
    link) ln -s "$2" "$partial" ;;
  esac
  mv -f "$partial" "$target"
  echo "installed $target"
}

remove() {
  if [ -e "$destdir$3" ] || [ -L "$destdir$3" ]; then
    rm "$destdir$3"
    echo "removed $destdir$3"
  fi
}

case $action in
  install)
    umask 022
    trap 'rm -f "${partial:-}"' EXIT
    each_file require
    each_file put
    ;;
  uninstall)
    each_file remove
    rmdir "$destdir$libdir/cmake/pkm" "$destdir$prefix/share/doc/pkm" 2> /dev/null || true
    ;;
  *)
    echo "usage: $0 install|uninstall <folder>" >&2
    exit 2
    ;;
esac

# The loader finds libraries in its own folders, such as /usr/local/lib, only through its cache.
PATH=$PATH:/sbin
if [ -z "$destdir" ] && ldconfig -vNX 2> /dev/null | cut -d: -f1 | grep -qxF "$libdir"; then
  ldconfig || echo "pkm: run ldconfig as root, so that programs find the library" >&2
fi
