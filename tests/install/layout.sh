#!/bin/bash
# Checks where `make install`, run in the folder $1, puts files, and that `make uninstall` takes
# them away. Further arguments go to make. Rust is not on the PATH, as under sudo.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"

mkdir tools
for tool in cut dirname find grep install ln make mkdir mv rm rmdir sed sh tr uname; do
  ln -s "$(command -v $tool)" tools
done
# A stand-in for ldconfig, whose only folder is cached/lib, and which notes each real run.
cat > tools/ldconfig << END
#!/bin/sh
if [ \$# = 0 ]; then echo ran >> "$PWD/ldconfig.log"; else echo "$PWD/cached/lib: (from a file)"; fi
END
chmod +x tools/ldconfig
make_arguments=(-C "$@")
run_make() { quietly env PATH="$PWD/tools" make "${make_arguments[@]}" "$@"; }
files() { find "$1" ! -type d -printf '%P\n' | sort; }

library_files() {
  printf '%s\n' "$1"/include/pkm.{h,hpp} "$1"/share/doc/pkm/LICENSE-{APACHE,MIT} \
    "$2"/{libpkm.a,libpkm.so,"$soname",libpkm.so."$version",pkgconfig/pkm.pc} \
    "$2"/cmake/pkm/pkm-config{,-version}.cmake
}
command_files() {
  printf '%s\n' "$1"/bin/pkm "$1"/share/{man/man1/pkm.1,bash-completion/completions/pkm} \
    "$1"/share/{zsh/site-functions/_pkm,fish/vendor_completions.d/pkm.fish}
}

# Links with the flags that pkg-config gives for the LIBDIR $1, under each further option.
pkg_config_works() {
  for option in "${@:2}"; do
    PKG_CONFIG_PATH=$1/pkgconfig pkg-config "$option" --cflags --libs pkm |
      xargs cc "$tests/search.c" -lm -o by-pkg-config
    LD_LIBRARY_PATH=$1 finds_the_matches ./by-pkg-config
  done
}

staged=$PWD/staged
(umask 077 && run_make install DESTDIR="$staged")
run_make install DESTDIR="$staged"
diff <(files staged) <({ library_files usr/local usr/local/lib && command_files usr/local; } | sort)
[ -z "$(find staged ! -type l \( ! -perm -444 -o -empty \))" ]
fails grep -rF "$staged" staged
[ "$(printf '>r\nTACG\n' | staged/usr/local/bin/pkm search -p TAC | cut -f1-3)" = $'r\t0\t3' ]
pkg_config_works "$staged/usr/local/lib" --define-prefix
touch staged/usr/local/lib/other
run_make uninstall DESTDIR="$staged"
[ "$(files staged)" = usr/local/lib/other ]
rm -r staged
passed "DESTDIR, the command, and uninstall"

run_make install DESTDIR="$staged" PREFIX=/usr/ LIBDIR=/usr/lib/deep/er CLI=no
diff <(files staged) <(library_files usr usr/lib/deep/er | sort)
mv staged moved
cmake_project_works "$soname" build -Dpkm_DIR="$PWD/moved/usr/lib/deep/er/cmake/pkm"
pkg_config_works "$PWD/moved/usr/lib/deep/er" --define-prefix --dont-define-prefix
run_make uninstall DESTDIR="$PWD/moved" PREFIX=/usr LIBDIR=lib/deep/er
[ -z "$(files moved)" ]
passed "LIBDIR inside PREFIX, CLI=no, and a prefix that has moved"

odd="$PWD/R&D files"
run_make install PREFIX="$odd/prefix" LIBDIR="$odd/libs" CLI=no
diff <(files "$odd") <(library_files prefix libs | sort)
cmake_project_works "$soname" build -Dpkm_DIR="$odd/libs/cmake/pkm"
pkg_config_works "$odd/libs" --define-prefix --dont-define-prefix
passed "LIBDIR outside PREFIX, in a path with a space"

run_make install PREFIX="$PWD/cached" DESTDIR="$staged" CLI=no
[ ! -e ldconfig.log ]
run_make install PREFIX="$PWD/cached" CLI=no
run_make uninstall PREFIX="$PWD/cached"
[ "$(wc -l < ldconfig.log)" = 2 ]
passed "ldconfig runs only for a real installation in one of the loader's folders"
