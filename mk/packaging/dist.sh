#!/bin/sh
# Makes FOLDER/<triple>/, which is ready to use or to install, and an archive of it.
#
#     dist.sh STAGE FOLDER
set -eu
. mk/packaging/platform.sh
stage=$1 folder=$2
read -r target _ < "$stage/target.txt"
name=pkm-$version-$target

mkdir -p "$folder"
work=$(mktemp -d "$folder/partial.XXXXXX")
trap 'rm -rf "$work"' EXIT
tree=$work/$name
DESTDIR=$tree PREFIX=/ LIBDIR=lib sh mk/packaging/install.sh relocatable "$stage" > /dev/null
mkdir -p "$tree/mk/packaging"
cp mk/packaging/install.sh mk/packaging/platform.sh mk/packaging/*.in "$tree/mk/packaging"
cp mk/packaging/dist.mk "$tree/Makefile"
cp docs/install.md "$tree/README.md"
cp LICENSE-APACHE LICENSE-MIT "$stage/target.txt" "$tree"

case $(tar --version) in
  *GNU*) set -- --owner=0 --group=0 ;;
  *) set -- --uid 0 --gid 0 ;;
esac
tar -C "$work" "$@" -czf "$work/$name.tar.gz" "$name"
rm -rf "${folder:?}/$target"
mv "$tree" "$folder/$target"
mv -f "$work/$name.tar.gz" "$folder"
echo "wrote $folder/$target/ and $folder/$name.tar.gz"
