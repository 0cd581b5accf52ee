/* The little that the test needs from a PC with no operating system. */
#ifndef MACHINE_H
#define MACHINE_H

#define CODE64 0x18          /* The selector of the 64-bit code segment. */
#define REGION_SIZE 0x200000 /* One large page. */
#define PROGRAM_PAGES 8
#define REGIONS 4

#ifndef __ASSEMBLER__
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `size` bytes at the start or the end of a region. To touch the next byte out is a fault. */
uint8_t *guarded(int region, size_t size, bool at_end);

/* Knows %s, and %u for a uint64_t. */
void print(const char *format, ...);

/* Emulated instructions so far, and so the same on every run. */
uint64_t instructions(void);

/* Whether the mask registers or zmm16 to zmm31 were written. Only AVX-512 can do that. */
bool avx512_was_used(void);

/* Whether GF2P8AFFINEQB with the identity matrix is the identity. In Bochs 2.7 it is not. */
bool gfni_works(void);

/* The test defines these. A fault calls `fail` too. */
void test(void);
_Noreturn void fail(const char *why);

_Noreturn void power_off(void);
#endif

#endif
