#!/bin/bash
# Builds the bare-metal archives, runs them under qemu and holds them to their budgets.
# `make firmware-test` calls this. Usage: run.sh OUTPUT_DIR TARGET...
set -euo pipefail
out=$1
shift
examples=examples/firmware tests=tests/firmware
failures=0

fail() {
    echo "FAILED: $*"
    failures=$((failures + 1))
}

# within WHAT BYTES BUDGET. Without a budget it only prints.
within() {
    printf '%-46s %6d bytes%s\n' "$1" "$2" "${3:+ of $3}"
    ((${2:-0} > 0)) || fail "$1 was not measured"
    [ "$2" -le "${3:-$2}" ] || fail "$1 is over budget"
}

# archive PATH FEATURES
archive() {
    "${MAKE:-make}" -s firmware TARGET="$target" FEATURES="$2" FIRMWARE_LIB="$1" >/dev/null
    local symbols sections strays
    symbols=$(readelf -sW "$1")
    sections=$(readelf -SW "$1")
    # So no heap and no floating point: only these two, and libgcc's integer arithmetic.
    local allowed='memcpy|memset|__aeabi_(u?[il]div(mod)?|lmul|llsl|llsr)'
    allowed+='|__(clz|ctz|popcount)[sd]i2|__(u?div|u?mod|ashl|lshr)di3'
    strays=$(awk -v allowed="^($allowed)?\$" '$7 == "UND" && $8 !~ allowed { print $8 }' <<<"$symbols")
    [ -z "$strays" ] || fail "$1 needs" "$strays"
    strays=$(awk '$5 ~ /GLOBAL|WEAK/ && $7 != "UND" && $8 !~ /^pkm_/ { print $8 }' <<<"$symbols")
    [ -z "$strays" ] || fail "$1 exports" "$strays"
    ! grep -E 'core[.0-9]+fmt|panic|rust_begin_unwind' <<<"$symbols" || fail "$1 can format or panic"
    ! grep -E ' WA[A-Za-z]* ' <<<"$sections" || fail "$1 has writable data"
    ! grep -E ' \.text\..* [01]$' <<<"$sections" || fail "$1 has code that can land at an odd address"
}

compile() {
    "$tools-gcc" "${cpu[@]}" -std=c11 -O2 -Wall -Wextra -Werror -ffreestanding \
        -ffunction-sections -fdata-sections -Iinclude -I$examples "$@"
}

# link NAME ARGUMENTS...
link() {
    compile -nostdlib -T "$examples/$board.ld" -Wl,--gc-sections,-z,noexecstack,--fatal-warnings \
        -Wl,--cref,-Map="$dir/$1.map" -o "$dir/$1.elf" "$dir"/{"$board",semihosting}.o "${@:2}" "$dir/libown.a" -lgcc
}

# run NAME [QEMU ARGUMENTS...] leaves what the image printed in NAME.txt.
run() {
    timeout 600 "${qemu[@]}" -display none -serial none -monitor none \
        -chardev file,id=out,path="$dir/$1.txt" -semihosting-config enable=on,target=native,chardev=out \
        -kernel "$dir/$1.elf" "${@:2}" || { tail -n 3 "$dir/$1.txt"; fail "$1 on $target"; }
}

# flash NAME ARGUMENTS... links and runs an image, and sets `bytes` to its size, start-up included.
flash() {
    link "$@"
    run "$1"
    bytes=$("$tools-size" "$dir/$1.elf" | awk 'NR == 2 { print $1 + $2 }')
}

# conformance NAME ARGUMENTS...
conformance() {
    link "$1" -include $tests/stack.h $tests/conformance.c "${@:2}"
    run "$1"
    grep '^conformance' "$dir/$1.txt" || fail "$1 did not finish"
}

# deepest NAME FUNCTIONS: the most stack that one of them took in that conformance run.
deepest() {
    awk -v names="$2" '$1 == "stack" && $2 ~ names && $3 > most { most = $3 } END { print most }' "$dir/$1.txt"
}

# The cross-reference table of the map file names the file that defines a symbol first.
own_routines() {
    link own -DOWN_ROUTINES -DSTREAM $tests/footprint.c "$@"
    run own
    for pair in memset:libown.a memcpy:libown.a "$multiply:libgcc.a"; do
        grep -Eq "^${pair%:*} +[^ ]*/${pair#*:}\(" "$dir/own.map" ||
            fail "${pair%:*} is not from ${pair#*:} when linking $*"
    done
}

test_board() {
    compile -std=c89 -pedantic -fsyntax-only $tests/header.c
    for part in "$board" semihosting memory; do
        compile -c "$examples/$part.c" -o "$dir/$part.o"
    done
    rm -f "$dir"/*.{elf,map,txt}
    "$tools-ar" rcs "$dir/libown.a" "$dir/memory.o"
    own_routines "$lib" "$dir/libown.a" -lgcc
    own_routines "$dir/libown.a" -lgcc "$lib"

    for example in radio sensor; do
        link $example $examples/$example.c "$lib"
        run $example
        diff $tests/$example.txt "$dir/$example.txt" || fail "$example printed something else"
    done

    local equal=$dir/libpkm-equal.a exports
    archive "$equal" ""
    conformance all "$lib"
    conformance equal -DMODELS=0 -DPAPER=0 -DCASES=300 "$equal"

    flash one-call $tests/footprint.c "$lib"
    within "flash, pkm_search_mismatches only" "$bytes" ${budgeted:+4096}
    flash stream-equal -DSTREAM $tests/footprint.c "$equal"
    within 'flash, searcher and stream, FEATURES=""' "$bytes" ${budgeted:+8192}
    flash stream -DSTREAM $tests/footprint.c "$lib"
    within "flash, searcher and stream, every feature" "$bytes"
    mapfile -t exports < <(sed -n 's/^[a-z].*[ *]\(pkm_[a-z0-9_]*\)(.*/-Wl,--require-defined=\1/p' include/pkm.h)
    ((${#exports[@]} > 0)) || fail "no function was found in pkm.h"
    for name in "${exports[@]#*=}"; do
        grep -qw "$name" $tests/conformance.c || fail "conformance.c does not call $name"
    done
    flash exports $tests/footprint.c "${exports[@]}" "$lib"
    within "flash, all ${#exports[@]} exports" "$bytes" ${budgeted:+32768}

    within "stack, pkm_search_mismatches" "$(deepest all pkm_search_mismatches)" 1024
    within 'stack, searcher and stream, FEATURES=""' "$(deepest equal 'searcher|stream')" 1024
    within "stack, any export" "$(deepest all .)" 1024

    link speed $tests/speed.c "$lib"
    run speed -icount shift=6
    cat "$dir/speed.txt"
}

for target; do
    echo "== $target"
    dir=$out/$target/test lib=$out/$target/libpkm.a
    mkdir -p "$dir"
    # The flash budgets are the Cortex-M4's.
    tools=arm-none-eabi board=cortex_m multiply=__aeabi_dmul budgeted=yes
    qemu=(qemu-system-arm -M mps2-an386) packages='gcc-arm-none-eabi qemu-system-arm'
    case $target in
    thumbv7em-none-eabi) cpu=(-mcpu=cortex-m4) ;;
    thumbv7em-none-eabihf) cpu=(-mcpu=cortex-m4 -mfloat-abi=hard) ;;
    thumbv6m-none-eabi) cpu=(-mcpu=cortex-m0) qemu=(qemu-system-arm -M microbit) budgeted='' ;;
    riscv32imc-unknown-none-elf)
        tools=riscv64-unknown-elf board=riscv multiply=__muldf3 budgeted=''
        cpu=(-march=rv32imc -mabi=ilp32) packages='gcc-riscv64-unknown-elf qemu-system-misc'
        qemu=(qemu-system-riscv32 -M virt -bios none -cpu 'rv32,a=off,f=off,d=off,zba=off,zbb=off,zbs=off')
        ;;
    *) echo "there is no emulated board for $target" >&2 && exit 1 ;;
    esac
    hash "$tools-gcc" "${qemu[0]}" || { echo "On Debian: apt-get install $packages" >&2 && exit 1; }
    archive "$lib" "models paper"
    test_board
done
[ $failures -eq 0 ] || { echo "$failures checks failed"; exit 1; }
