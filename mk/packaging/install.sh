#!/bin/sh
# Installs or removes pkm. A checkout and the tarball of `make dist` both come here.
#
#     install.sh install|uninstall|relocatable <folder that mk/library.sh and mk/command.sh filled>
#
# PREFIX, DESTDIR, LIBDIR and CLI come from the environment. `relocatable` installs files that name
# no folder. `uninstall` needs no built file: without one it goes by TARGET, or by this system.
set -eu
. mk/packaging/platform.sh

action=$1 tree=$2
if [ -f "$tree/target.txt" ]; then
  read -r triple pointer_bytes < "$tree/target.txt"
else
  case ${TARGET:-host-tuple}-$(uname -s) in
    host-tuple-Darwin) triple=any-apple-darwin ;;
    host-tuple-*_NT*) triple=any-pc-windows-gnu ;;
    host-tuple-*) triple=any-linux-gnu ;;
    *) triple=$TARGET ;;
  esac
fi
name_files "$triple"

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
#
# `pkg-config --define-prefix` takes `prefix` to be two folders above pkm.pc, and moves every path
# that starts with it. Where that would be wrong, no path depends on `prefix`.
# shellcheck disable=SC2016 # These variables are pkg-config's and CMake's.
case $libdir/ in
  "$prefix"/*)
    inner=${libdir#"$prefix"}
    up=$(printf '%s\n' "$inner" | sed 's|/[^/]*|/..|g')
    cmake_prefix='${_pkm_libdir}'$up
    if [ "$up" = /.. ] && [ "$action" != relocatable ]; then
      pc_prefix=prefix=$(for_pc "$prefix")
      pc_libdir='${prefix}'$(for_pc "$inner") pc_includedir='${prefix}/include'
    else
      pc_prefix='prefix=${pcfiledir}/..'$up
      pc_libdir='${pcfiledir}/..' pc_includedir='${pcfiledir}/..'$up/include
    fi
    ;;
  *)
    cmake_prefix=$(for_sed "$prefix")
    pc_prefix='' pc_libdir=$(for_pc "$libdir") pc_includedir=$(for_pc "$prefix")/include
    ;;
esac

# On macOS the library's install name starts with @rpath, and no folder is searched by default.
pc_rpath='' cmake_soname=$soname
# shellcheck disable=SC2016
[ "$platform" != macos ] || pc_rpath=' -Wl,-rpath,${libdir}' cmake_soname=@rpath/$soname

fill_template() {
  sed -e "s|@VERSION@|$version|g" -e "s|@MAJOR@|$major|g" -e "s|@POINTER_BYTES@|$pointer_bytes|g" \
    -e "s|@PC_PREFIX@|$pc_prefix|" -e "s|@PC_LIBDIR@|$pc_libdir|" \
    -e "s|@PC_INCLUDEDIR@|$pc_includedir|" -e "s|@PC_RPATH@|$pc_rpath|" \
    -e "s|@CMAKE_PREFIX@|$cmake_prefix|" -e "s|@STATIC@|$static|" -e "s|@SHARED@|$shared|" \
    -e "s|@SONAME@|$cmake_soname|" -e "s|@LINKED@|$linked|" "$1"
}

# Calls $1 with the kind, source and destination of everything that is installed.
each_file() {
  $1 data include/pkm.h "$prefix/include/pkm.h"
  $1 data include/pkm.hpp "$prefix/include/pkm.hpp"
  $1 data "$tree/lib/$static" "$libdir/$static"
  case $platform in
    elf | macos)
      $1 program "$tree/lib/$shared" "$libdir/$shared"
      $1 link "$shared" "$libdir/$soname"
      $1 link "$soname" "$libdir/$linked"
      ;;
    mingw)
      $1 program "$tree/bin/$shared" "$prefix/bin/$shared"
      $1 data "$tree/lib/$linked" "$libdir/$linked"
      ;;
    wasm) $1 data "$tree/lib/pkm.wasm" "$libdir/pkm.wasm" ;;
  esac
  $1 template mk/packaging/pkm.pc.in "$libdir/pkgconfig/pkm.pc"
  for name in pkm-config.cmake pkm-config-version.cmake; do
    $1 template "mk/packaging/$name.in" "$libdir/cmake/pkm/$name"
  done
  for name in LICENSE-APACHE LICENSE-MIT; do
    $1 data "$name" "$prefix/share/doc/pkm/$name"
  done
  [ "${CLI:-yes}" != no ] || return 0
  $1 program "$tree/bin/$command" "$prefix/bin/$command"
  # A command that was built for another system comes without these.
  [ -d "$tree/share/man" ] || [ "$action" = uninstall ] || return 0
  for name in man/man1/pkm.1 bash-completion/completions/pkm zsh/site-functions/_pkm \
    fish/vendor_completions.d/pkm.fish; do
    $1 data "$tree/share/$name" "$prefix/share/$name"
  done
}

require() {
  [ "$1" = link ] || [ -f "$2" ] || fail "$2 is missing; nothing was installed"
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
  install | relocatable)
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
    echo "usage: $0 install|uninstall|relocatable <folder>" >&2
    exit 2
    ;;
esac

# The loader finds libraries in its own folders, such as /usr/local/lib, only through its cache.
PATH=$PATH:/sbin
if [ -z "$destdir" ] && ldconfig -vNX 2> /dev/null | cut -d: -f1 | grep -qxF "$libdir"; then
  ldconfig || echo "pkm: run ldconfig as root, so that programs find the library" >&2
fi
