/* A ROM of 2 MiB at the top of the 32-bit address space. boot.S copies the program to RAM. */
ROM = 0xffe00000;

SECTIONS {
  .image 0x100000 : AT(ROM) {
    image_start = .;
    KEEP(*(.gdt))
    *(.text .text.* .rodata .rodata.* .data .data.* .got .got.*)
    . = ALIGN(4096);
  }
  .bss (NOLOAD) : { *(.bss .bss.* COMMON) }
  .boot 0xffff0000 : AT(0xffff0000) { KEEP(*(.boot)) }
  .reset 0xfffffff0 : AT(0xfffffff0) { KEEP(*(.reset)) . = 16; }
  /DISCARD/ : { *(.eh_frame .note.* .comment) }
}

gdt_in_rom = ROM;
image_in_rom = ROM;
image_size = SIZEOF(.image);
bss_size = SIZEOF(.bss);
ASSERT(ADDR(.bss) + bss_size <= 0x1000000, "the program outgrew its pages")
