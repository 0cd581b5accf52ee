/* The little of POSIX that c_tests/ uses, on top of Windows. <windows.h> is left out, since its
 * many short names would clash with the tests' own. */
#ifndef PKM_TEST_MMAN_H
#define PKM_TEST_MMAN_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
void *VirtualAlloc(void *address, size_t size, unsigned long type, unsigned long protection);
int VirtualProtect(void *address, size_t size, unsigned long protection, unsigned long *previous);
int VirtualFree(void *address, size_t size, unsigned long type);
#ifdef __cplusplus
}
#endif

enum { PROT_NONE = 0, PROT_READ = 1, PROT_WRITE = 2 };
enum { MAP_PRIVATE = 1, MAP_ANONYMOUS = 2, MAP_NORESERVE = 4 };
#define MAP_FAILED NULL
#define _SC_PAGESIZE 0

static inline long sysconf(int name) {
  (void)name;
  return 4096;
}

static inline unsigned long page_protection(int protection) {
  enum { NO_ACCESS = 1, READ_ONLY = 2, READ_WRITE = 4 };
  return protection & PROT_WRITE ? READ_WRITE : protection & PROT_READ ? READ_ONLY : NO_ACCESS;
}

static inline void *mmap(void *address, size_t size, int protection, int flags, int file, long at) {
  enum { COMMIT = 0x1000, RESERVE = 0x2000 };
  (void)flags, (void)file, (void)at;
  return VirtualAlloc(address, size, COMMIT | RESERVE, page_protection(protection));
}

static inline int mprotect(void *address, size_t size, int protection) {
  unsigned long previous;
  return VirtualProtect(address, size, page_protection(protection), &previous) ? 0 : -1;
}

static inline int munmap(void *address, size_t size) {
  enum { RELEASE = 0x8000 };
  (void)size;
  return VirtualFree(address, 0, RELEASE) ? 0 : -1;
}

#endif
