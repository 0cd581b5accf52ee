#!/bin/sh
# Builds the libraries of any Rust target, under the names that its platform gives them.
#
#     mk/library.sh TARGET FOLDER [FEATURES]
#
# An empty TARGET is this machine. FOLDER gets lib/, bin/ for a DLL, and target.txt, which holds the
# triple and the bytes of a pointer. FEATURES replaces the default features of the crate.
#
# Cargo's archive also holds Rust's own memcpy, fmod and so on, which would displace the C
# library's. Link-time optimisation leaves all of pkm in one member, so both libraries are made of
# that alone. The SONAME is set here too: Cargo cannot make the link that a program would then need.
# shellcheck disable=SC2086 # The tools and their flags are lists of words.
set -eu
mkdir -p "$2"
out=$(cd "$2" && pwd)
cd "$(dirname "$0")/.."
. mk/toolchain.sh
select_target "$1"
pointer_bits=$("${RUSTC:-rustc}" --print cfg --target "$target" |
  sed -n 's/^target_pointer_width="\(.*\)"/\1/p')
[ -n "$pointer_bits" ] || fail "'$target' is no Rust target; 'rustc --print target-list' has them"

# Before the long build, so that a missing tool is named at once.
case $platform in
  elf | mingw) cc=$(c_compiler) || no_compiler ;;
  macos) cc=$(c_compiler) || cc='' ;;
esac
case $platform in msvc | wasm) ;; *) ar=$(binary_tool ar "${AR:-}") ;; esac
case $target in *-linux-*) objcopy=$(binary_tool objcopy "${OBJCOPY:-}") ;; esac

compile() {
  set -- --release --package pkm "$@"
  if [ "$target" = "$host" ]; then
    run_cargo core build "$@"
  elif [ "$platform" = wasm ]; then
    # If RUSTFLAGS is set, Cargo takes no flag from its configuration.
    simd=-Ctarget-feature=+simd128
    [ -z "${RUSTFLAGS+set}" ] || RUSTFLAGS="$simd $RUSTFLAGS"
    run_cargo core build --config "target.$target.rustflags=['$simd']" "$@"
  elif [ "$platform" = firmware ]; then
    # RISC-V has no flash budget to meet, and outlining would put calls in the way of each candidate.
    case $target in
      riscv*) tuning='-inline-threshold=100 -enable-machine-outliner=never' ;;
      *) tuning=-inline-threshold=50 ;;
    esac
    # Level "z" alone does not inline even the functions that are smaller than their call.
    run_cargo core rustc --lib --crate-type staticlib --config 'profile.release.opt-level="z"' "$@" \
      -- -Cllvm-args="$tuning"
  else
    run_cargo core rustc --lib --crate-type staticlib "$@"
  fi
}

link_macos() {
  set -- -arch "$(echo "${target%%-*}" | sed s/aarch64/arm64/)" -install_name "@rpath/$soname" \
    -compatibility_version "$major" -current_version "$version" -dead_strip pkm.o -o "lib/$shared"
  oldest=$("${RUSTC:-rustc}" --print deployment-target --target "$target" | sed 's/.*=//')
  if [ -n "$cc" ]; then
    $cc -dynamiclib -mmacosx-version-min="$oldest" ${LDFLAGS:-} "$@"
  else
    linker=$(lld)
    "$linker" -flavor darwin -dylib -platform_version macos "$oldest" "$oldest" "$@" "$system_stub"
  fi
}

features=${3-models paper}
if [ "$target" = "$host" ] && [ "$features" = 'models paper' ]; then
  # Just as a plain `cargo build`, so that it is not made twice.
  compile
else
  compile --no-default-features --features "$features"
fi
release=$(cd "$built/release" && pwd)
system_stub=$PWD/mk/libSystem.tbd

work=$(mktemp -d "$out/partial.XXXXXX")
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir lib
case $platform in
  # These keep Cargo's archive. Rust brings no C function to MSVC, and WebAssembly has no others.
  msvc) cp "$release/$static" lib ;;
  wasm) cp "$release/$static" "$release/pkm.wasm" lib ;;
  *)
    member=$($ar t "$release/$static" | tr -d '\r' | grep '^pkm[-.].*\.o$')
    $ar x "$release/$static" "$member"
    mv "$member" pkm.o
    # src/personality.rs defines this symbol for the members that are left behind.
    [ -z "${objcopy:-}" ] || $objcopy --localize-symbol=rust_eh_personality pkm.o
    # No date, so that the same code gives the same file. Apple's ar has a variable for that.
    $ar rcsD "lib/$static" pkm.o 2> /dev/null || ZERO_AR_DATE=1 $ar rcs "lib/$static" pkm.o
    ;;
esac
case $platform in
  elf)
    $cc -shared -Wl,-soname,"$soname",-z,defs,-z,relro,-z,now,--gc-sections ${LDFLAGS:-} pkm.o \
      -o "lib/$shared"
    ;;
  macos) link_macos ;;
  mingw)
    mkdir bin
    $cc -shared -static-libgcc -Wl,--out-implib,"lib/$linked" ${LDFLAGS:-} pkm.o -o "bin/$shared"
    ;;
esac
if [ -n "$soname" ]; then
  ln -s "$shared" "lib/$soname"
  ln -s "$soname" "lib/$linked"
fi

for file in */*; do
  mkdir -p "$out/${file%/*}"
  mv -f "$file" "$out/$file"
done
echo "$target $((pointer_bits / 8))" > "$out/target.txt"
