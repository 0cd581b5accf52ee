/* qemu's `virt` machine starts at the first byte of its RAM. The sizes are those of cortex_m.ld. */
MEMORY {
  CODE (rx) : ORIGIN = 0x80000000, LENGTH = 256K
  RAM (rw) : ORIGIN = 0x80040000, LENGTH = 16K
}

ENTRY(reset)

SECTIONS {
  .text : { KEEP(*(.reset)) *(.text .text.*) *(.rodata .rodata.* .srodata .srodata.*) } > CODE
  .data : { *(.data .data.* .sdata .sdata.*) } > RAM
  .bss (NOLOAD) : ALIGN(4) { bss_start = .; *(.bss .bss.* .sbss .sbss.*) . = ALIGN(4); bss_end = .; } > RAM
  /DISCARD/ : { *(.eh_frame) }
  stack_top = ORIGIN(RAM) + LENGTH(RAM);
  ASSERT(stack_top - bss_end >= 3K, "less than 3 KiB is left for the stack")
}
