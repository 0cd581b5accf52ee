/* Spells out the Rust target that suits this C compiler and its flags, for CMakeLists.txt to read
 * from the object file. A compiler that is not known here gives no such string. */
#include <limits.h> /* defines __GLIBC__ */

#if defined(__x86_64__) && !defined(__ILP32__) || defined(_M_X64)
#define PROCESSOR "x86_64"
#elif defined(__i386__) || defined(_M_IX86)
#define PROCESSOR "i686"
#elif defined(__AARCH64EL__) || defined(_M_ARM64)
#define PROCESSOR "aarch64"
#elif defined(__ARM_ARCH_6M__)
#define PROCESSOR "thumbv6m"
#elif defined(__ARM_ARCH_7M__)
#define PROCESSOR "thumbv7m"
#elif defined(__ARM_ARCH_7EM__)
#define PROCESSOR "thumbv7em"
#elif defined(__ARM_ARCH_8M_BASE__)
#define PROCESSOR "thumbv8m.base"
#elif defined(__ARM_ARCH_8M_MAIN__) || defined(__ARM_ARCH_8_1M_MAIN__)
#define PROCESSOR "thumbv8m.main"
#elif defined(__ARM_ARCH_7A__) && defined(__linux__)
#define PROCESSOR "armv7"
#elif defined(__riscv_float_abi_double) && __riscv_xlen == 64
#define PROCESSOR "riscv64gc"
#elif defined(__riscv_float_abi_single) && __riscv_xlen == 32
#define PROCESSOR "riscv32imafc"
#elif defined(__riscv_float_abi_soft) && __riscv_xlen == 32 && !defined(__riscv_32e)
#if defined(__riscv_mul) && defined(__riscv_compressed)
#define PROCESSOR "riscv32imc"
#else
#define PROCESSOR "riscv32i"
#endif
#elif defined(__powerpc64__) && defined(__LITTLE_ENDIAN__)
#define PROCESSOR "powerpc64le"
#elif defined(__powerpc__) && !defined(__powerpc64__)
#define PROCESSOR "powerpc"
#elif defined(__wasm32__)
#define PROCESSOR "wasm32"
#endif

#if defined(__ARM_PCS_VFP) && defined(__arm__)
#define ABI "eabihf"
#elif defined(__arm__)
#define ABI "eabi"
#else
#define ABI ""
#endif

#if defined(__MINGW32__)
#define SYSTEM "pc-windows-gnu"
#elif defined(_MSC_VER)
#define SYSTEM "pc-windows-msvc"
#elif defined(__ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__)
#define SYSTEM "apple-darwin"
#elif defined(__ANDROID__)
#define SYSTEM "linux-android" ABI
#elif defined(__linux__) && defined(__GLIBC__)
#define SYSTEM "unknown-linux-gnu" ABI
#elif defined(__linux__)
#define SYSTEM "unknown-linux-musl" ABI
#elif defined(__FreeBSD__)
#define SYSTEM "unknown-freebsd"
#elif defined(__EMSCRIPTEN__)
#define SYSTEM "unknown-emscripten"
#elif defined(__wasi__)
#define SYSTEM "wasip1"
#elif defined(__wasm__)
#define SYSTEM "unknown-unknown"
#elif defined(__ARMEL__) && !defined(__unix__)
#define SYSTEM "none-" ABI
#elif defined(__riscv) && !defined(__unix__)
#define SYSTEM "unknown-none-elf"
#endif

#if defined(PROCESSOR) && defined(SYSTEM)
const char pkm_target[] = "pkm-target[" PROCESSOR "-" SYSTEM "]";
#else
const char pkm_target[] = "unknown";
#endif
