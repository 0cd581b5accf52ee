# shellcheck shell=sh disable=SC2154 # `platform` and the like come from platform.sh.
# Finds the Rust and C tools for a target. The build scripts source it, and call `select_target`.
#
# CARGO, RUSTC, CC, AR and OBJCOPY choose tools, and CARGO_TARGET_DIR where Cargo builds.

. mk/packaging/platform.sh

cargo=${CARGO:-cargo}
case $cargo in */*) PATH=$PATH:${cargo%/*} ;; esac
# The scripts are given their target.
unset CARGO_BUILD_TARGET

# Whether a configuration file of Cargo's, or a variable, has the setting $1.
configured() {
  RUSTC_BOOTSTRAP=1 "$cargo" -Zunstable-options config get "$1" > /dev/null 2>&1
}

# Takes a Rust target, or nothing for this machine. Sets what `name_files` does, and:
#   target, host   the two triples
#   build_dir      Cargo's --target-dir
#   built          the folder in which Cargo makes release/ and debug/
select_target() {
  host=$("$cargo" -vV | sed -n 's/^host: //p')
  [ -n "$host" ] || fail "building needs Rust's cargo: see https://rustup.rs"
  case $1 in '' | host-tuple) target=$host ;; *) target=$1 ;; esac
  name_files "$target"
  build_dir=${CARGO_TARGET_DIR:-target}
  built=$build_dir
  # Without --target, the build is that of a plain `cargo build`, and is not made twice.
  if [ "$target" != "$host" ] || configured build.target; then
    build_dir=$build_dir/cross
    built=$build_dir/$target
  fi
}

# Prints the first of the programs that exists.
first_of() {
  for program; do command -v "$program" && return; done
  return 1
}

# Prints what the names of the target's GNU tools start with, such as aarch64-linux-gnu-.
gnu_prefix() {
  case $target in
    "$host") ;;
    *-windows-gnu*) echo "${target%%-*}-w64-mingw32-" ;;
    thumb*-none-* | arm*-none-*) echo arm-none-eabi- ;;
    riscv*-none-*) echo riscv64-unknown-elf- ;;
    *) echo "$target-" | sed -e 's/-unknown//' -e 's/^armv[0-9a-z]*/arm/' -e 's/^riscv64gc/riscv64/' ;;
  esac
}

# Prints the target's C compiler, which may be several words. Apple's serves both its processors.
c_compiler() {
  if [ -n "${CC:-}" ]; then
    echo "$CC"
  elif [ "$target" = "$host" ] || [ "$platform-$(uname -s)" = macos-Darwin ]; then
    first_of cc gcc clang
  else
    first_of "$(gnu_prefix)gcc"
  fi
}

no_compiler() { fail "linking for $target needs $(gnu_prefix)gcc, or another C compiler in CC"; }

# Prints the target's binary tool $1, such as `ar`, unless $2 names one. LLVM's serve every target.
binary_tool() {
  [ -z "$2" ] || { echo "$2" && return; }
  first_of "$(gnu_prefix)$1" "llvm-$1" /usr/lib/llvm-*/bin/"llvm-$1" && return
  # GNU ar indexes the ELF of any processor, and Apple's the Mach-O of any.
  case $1-$platform-$(uname -s) in
    ar-elf-Linux | ar-firmware-Linux | ar-macos-Darwin) echo ar ;;
    *) fail "building for $target needs LLVM's llvm-$1 (on Debian: apt-get install llvm)" ;;
  esac
}

# Prints LLVM's linker, which comes with rustup's Rust.
lld() {
  first_of "$("${RUSTC:-rustc}" --print sysroot)/lib/rustlib/$host/bin/rust-lld" lld ||
    fail "linking for $target needs LLVM's lld (on Debian: apt-get install lld)"
}

# run_cargo core|std COMMAND ARGUMENTS... runs Cargo for the target. The first argument is how much
# of Rust's own library the build needs.
run_cargo() (
  needs=$1 subcommand=$2
  shift 2
  set -- --locked --target-dir "$build_dir" "$@"
  [ "$built" = "$build_dir" ] || set -- --target "$target" "$@"

  if [ "$target" != "$host" ] && ! configured "target.$target.linker"; then
    case $platform-$needs in
      wasm-*) linker=$(lld) ;;
      elf-std | mingw-std) linker=$(c_compiler) || no_compiler ;;
      *) linker='' ;;
    esac
    # Cargo takes a program alone, without the flags that CC may hold.
    [ -z "$linker" ] || [ -x "$linker" ] || linker=${linker%% *}
    [ -z "$linker" ] || set -- --config "target.'$target'.linker='$linker'" "$@"
  fi

  libdir=$("${RUSTC:-rustc}" --print target-libdir --target "$target")
  if [ ! -d "$libdir" ]; then
    # By full path, because rustup's programs come first on PATH and cannot compile these sources.
    [ -d "$(/usr/bin/rustc --print sysroot 2> /dev/null)/lib/rustlib/src/rust/library" ] ||
      fail "Rust's library for $target is not installed. Run one of:" \
        "  rustup target add $target" \
        "  apt-get install rustc-web cargo-web rust-web-src    # Debian 12"
    [ "$needs" = core ] || needs=std,panic_abort
    exec env RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$subcommand" -Zbuild-std="$needs" "$@"
  fi
  exec "$cargo" "$subcommand" "$@"
)
