/* Start-up for a 32-bit RISC-V whose image is loaded into RAM, as on qemu's `virt` machine. */
#include "board.h"

/* From riscv.ld. */
extern uint32_t bss_start[], bss_end[];

int main(void);

static __attribute__((aligned(4))) void fault(void) {
  board_print("fault\n");
  board_exit(2);
}

void start(void) {
  __asm__ volatile(".option push\n .option arch, +zicsr\n csrw mtvec, %0\n .option pop" ::"r"(fault));
  for (uint32_t *word = bss_start; word < bss_end; word++) *word = 0;
  board_exit(main());
}

__attribute__((naked, section(".reset"))) void reset(void) {
  __asm__("la sp, stack_top\n j start");
}
