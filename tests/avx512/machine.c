#include "machine.h"

#include <stdarg.h>

enum { CONSOLE_PORT = 0xe9, SHUTDOWN_PORT = 0x8900, EXCEPTIONS = 32, PAGE_FAULT = 14 };

static void out(uint16_t port, char byte) {
  __asm__ volatile("outb %0, %1" : : "a"(byte), "d"(port));
}

static void out_string(uint16_t port, const char *string) {
  while (*string) out(port, *string++);
}

static void print_number(uint64_t number) {
  if (number >= 10) print_number(number / 10);
  out(CONSOLE_PORT, (char)('0' + number % 10));
}

void print(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  for (; *format; format++) {
    if (*format != '%') out(CONSOLE_PORT, *format);
    else if (*++format == 's') out_string(CONSOLE_PORT, va_arg(arguments, const char *));
    else print_number(va_arg(arguments, uint64_t));
  }
  va_end(arguments);
}

uint8_t *guarded(int region, size_t size, bool at_end) {
  if (size > REGION_SIZE) fail("a buffer outgrew its region");
  uintptr_t start = (uintptr_t)(PROGRAM_PAGES + 1 + 2 * region) * REGION_SIZE;
  return (uint8_t *)(at_end ? start + REGION_SIZE - size : start);
}

uint64_t instructions(void) { return __builtin_ia32_rdtsc(); }

bool avx512_was_used(void) {
  uint32_t in_use, high;
  __asm__ volatile("xgetbv" : "=a"(in_use), "=d"(high) : "c"(1));
  return in_use & (1 << 5 | 1 << 7);
}

bool gfni_works(void) {
  uint64_t bytes = 0x0123456789abcdef, result = bytes, identity = 0x0102040810204080;
  __asm__("gf2p8affineqb $0, %1, %0" : "+x"(result) : "x"(identity));
  return result == bytes;
}

void power_off(void) {
  for (;;) out_string(SHUTDOWN_PORT, "Shutdown");
}

#define HANDLER __attribute__((force_align_arg_pointer)) static void
HANDLER on_page_fault(void) { fail("an access outside a buffer"); }
HANDLER on_exception(void) { fail("a processor exception"); }

/* boot.S ends here. */
void run(void) {
  static uint64_t gates[EXCEPTIONS][2];
  for (int vector = 0; vector < EXCEPTIONS; vector++) {
    uint64_t handler = (uintptr_t)(vector == PAGE_FAULT ? on_page_fault : on_exception);
    gates[vector][0] = (handler >> 16) << 48 | 0x8eull << 40 | CODE64 << 16 | (handler & 0xffff);
  }
  struct __attribute__((packed)) {
    uint16_t limit;
    void *base;
  } table = {sizeof gates - 1, gates};
  __asm__ volatile("lidt %0" : : "m"(table) : "memory");
  test();
  power_off();
}

/* All that libpkm.a takes from the C library. */

void abort(void) { fail("abort was called"); }

void *memset(void *to, int byte, size_t size) {
  void *at = to;
  __asm__ volatile("rep stosb" : "+D"(at), "+c"(size) : "a"(byte) : "memory");
  return to;
}

void *memcpy(void *to, const void *from, size_t size) {
  void *at = to;
  __asm__ volatile("rep movsb" : "+D"(at), "+S"(from), "+c"(size) : : "memory");
  return to;
}

void *memmove(void *to, const void *from, size_t size) {
  if ((uintptr_t)to <= (uintptr_t)from) return memcpy(to, from, size);
  while (size--) ((volatile uint8_t *)to)[size] = ((const uint8_t *)from)[size];
  return to;
}

int memcmp(const void *left, const void *right, size_t size) {
  for (const uint8_t *a = left, *b = right; size--; a++, b++)
    if (*a != *b) return *a - *b;
  return 0;
}

int bcmp(const void *left, const void *right, size_t size) { return memcmp(left, right, size); }
