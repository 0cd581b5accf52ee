/* Start-up for any Cortex-M. */
#include "board.h"

/* From cortex_m.ld. */
extern uint32_t data_image[], data_start[], data_end[], bss_end[], stack_top[];

int main(void);

void reset(void) {
#ifdef __ARM_FP
  *(volatile uint32_t *)0xE000ED88 |= 0xFu << 20; /* CPACR: switch the FPU on */
  __asm__ volatile("dsb; isb");
#endif
  const uint32_t *from = data_image;
  for (uint32_t *to = data_start; to < bss_end; to++) *to = to < data_end ? *from++ : 0;
  board_exit(main());
}

static void fault(void) {
  board_print("fault\n");
  board_exit(2);
}

__attribute__((section(".vectors"), used)) static const struct {
  uint32_t *stack;
  void (*reset)(void), (*nmi)(void), (*hard_fault)(void);
} vectors = {stack_top, reset, fault, fault};
