/* From the reset vector to `run`, in long mode with AVX-512 on. The image replaces the BIOS. */

#include "machine.h"

#define CODE32 0x08
#define DATA 0x10
#define PRESENT_WRITABLE 0x03
#define LARGE 0x80

        .section .reset, "ax"
        .code16
        jmp real_mode

        .section .boot, "ax"
        .code16
real_mode:                              /* At offset 0 of the segment that a reset leaves in cs. */
        lgdtl %cs:gdt_pointer - real_mode
        mov $0x11, %eax                 /* Protection and caches on. */
        mov %eax, %cr0
        ljmpl $CODE32, $protected_mode

        .code32
protected_mode:
        mov $DATA, %ax
        mov %ax, %ds
        mov %ax, %es
        mov %ax, %ss
        mov $image_in_rom, %esi
        mov $image_start, %edi
        mov $image_size, %ecx
        rep movsb
        mov $bss_size, %ecx
        xor %eax, %eax
        rep stosb
        ljmp $CODE32, $in_ram

gdt_pointer:
        .word gdt_end - gdt - 1
        .long gdt_in_rom

        .section .gdt, "a"
gdt:    .quad 0, 0x00cf9b000000ffff, 0x00cf93000000ffff, 0x00af9b000000ffff
gdt_end:
gdt_pointer_in_ram:
        .word gdt_end - gdt - 1
        .long gdt

        .text
in_ram:
        lgdt gdt_pointer_in_ram

        /* Map the program, then every other large page, so that each region lies between holes. */
        movl $level3 + PRESENT_WRITABLE, level4
        movl $level2 + PRESENT_WRITABLE, level3
        xor %ecx, %ecx
1:      imul $REGION_SIZE, %ecx, %eax
        or $PRESENT_WRITABLE | LARGE, %eax
        mov %eax, level2(, %ecx, 8)
        inc %ecx
        cmp $PROGRAM_PAGES, %ecx
        jb 1b
        inc %ecx
        cmp $PROGRAM_PAGES + 2 * REGIONS, %ecx
        jb 1b

        mov $level4, %eax
        mov %eax, %cr3
        mov $0x40620, %eax              /* OSXSAVE, OSXMMEXCPT, OSFXSR, PAE */
        mov %eax, %cr4
        mov $0xc0000080, %ecx           /* EFER */
        rdmsr
        or $0x100, %eax                 /* Long mode */
        wrmsr
        mov $0x80000013, %eax           /* Paging */
        mov %eax, %cr0
        ljmp $CODE64, $long_mode

        .code64
long_mode:
        mov $stack_end, %esp
        mov $0xd, %eax                  /* Enable x87, SSE, AVX and AVX-512, if present. */
        xor %ecx, %ecx
        cpuid
        and $0xe7, %eax
        xor %ecx, %ecx
        xor %edx, %edx
        xsetbv
        call run

        .bss
        .balign 4096
level4: .skip 4096
level3: .skip 4096
level2: .skip 4096
        .skip 1 << 18
stack_end:

        .section .note.GNU-stack, ""
