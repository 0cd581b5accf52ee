/* Measures the stack that each CALL of conformance.c takes on bare metal, by painting it. Whenever
 * a function goes deeper than before, it prints "stack <function> <bytes>". */
#include "board.h"

#ifdef __riscv
#define MOVE "mv"
#else
#define MOVE "mov"
#endif

#define CALL(function, ...)                                                                        \
  __extension__({                                                                                  \
    static uint32_t deepest;                                                                       \
    uint32_t *sp;                                                                                  \
    __asm__ volatile(MOVE " %0, sp" : "=r"(sp));                                                   \
    paint_stack(sp);                                                                               \
    int32_t returned = function(__VA_ARGS__);                                                      \
    note_depth("stack " #function " ", sp, &deepest);                                              \
    returned;                                                                                      \
  })

/* Twice the budget is painted, but for the words that these two functions use themselves. */
enum { PAINTED_WORDS = 512, OWN_WORDS = 12, PAINT = 0x5AC3A53C };

static __attribute__((noinline)) void paint_stack(volatile uint32_t *sp) {
  for (int depth = PAINTED_WORDS; depth > OWN_WORDS; depth--) sp[-depth] = PAINT;
}

static __attribute__((noinline)) void note_depth(const char *label, volatile uint32_t *sp,
                                                 uint32_t *deepest) {
  int depth = PAINTED_WORDS;
  while (depth > OWN_WORDS && sp[-depth] == PAINT) depth--;
  if ((uint32_t)depth > *deepest) {
    *deepest = (uint32_t)depth;
    print_field(label, 4 * *deepest, "\n");
  }
}
