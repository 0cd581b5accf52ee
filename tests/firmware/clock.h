/* A clock that counts instructions, since under `qemu -icount` time advances with each. `ticks`
 * times a function, and `known_loop` says how many ticks an instruction takes. */
#include "board.h"

enum { KNOWN_INSTRUCTIONS = 200000 };

#ifdef __riscv

static void known_loop(void) {
  uint32_t turns = KNOWN_INSTRUCTIONS / 2;
  __asm__ volatile("1: addi %0, %0, -1\n bnez %0, 1b" : "+r"(turns));
}

/* The low half of the `virt` machine's timer, which wraps only after minutes. */
static __attribute__((noipa)) uint32_t ticks(void (*work)(void)) {
  const volatile uint32_t *mtime = (void *)0x0200BFF8;
  uint32_t start = *mtime;
  work();
  return *mtime - start;
}

#else

static void known_loop(void) {
  uint32_t turns = KNOWN_INSTRUCTIONS / 2;
  __asm__ volatile(".syntax unified\n1: subs %0, #1\n bne 1b" : "+l"(turns) : : "cc");
}

static __attribute__((noipa)) uint32_t ticks(void (*work)(void)) {
  enum { ENABLE = 1, CORE_CLOCK = 4, WRAPPED = 1 << 16, FULL = 0xFFFFFF };
  volatile struct {
    uint32_t control, reload, value;
  } *systick = (void *)0xE000E010;
  systick->reload = FULL, systick->value = 0, systick->control = ENABLE | CORE_CLOCK;
  work();
  uint32_t elapsed = FULL - systick->value;
  if (systick->control & WRAPPED) board_print("SysTick wrapped\n"), board_exit(1);
  return elapsed;
}

#endif
