//! On bare-metal Arm, LLVM copies and fills memory through `__aeabi_mem*`, which libgcc lacks.
//! These pass the calls on to the firmware's `memcpy` and `memset`. They are local symbols, so they
//! never clash with a C library that has them.
//!
//! A new section has an alignment of 1, so each asks for the 2 that Thumb code needs.

core::arch::global_asm!(
    r#"
    .pushsection .text.pkm_aeabi_memcpy, "ax"
    .balign 2
    .thumb_func
__aeabi_memcpy:
    .thumb_func
__aeabi_memcpy4:
    .thumb_func
__aeabi_memcpy8:
    push {{r4, lr}}
    bl memcpy
    pop {{r4, pc}}
    .popsection

    .pushsection .text.pkm_aeabi_memclr, "ax"
    .balign 2
    .thumb_func
__aeabi_memclr:
    .thumb_func
__aeabi_memclr4:
    .thumb_func
__aeabi_memclr8:
    push {{r4, lr}}
    movs r2, r1
    movs r1, #0
    bl memset
    pop {{r4, pc}}
    .popsection

    .pushsection .text.pkm_aeabi_memset, "ax"
    .balign 2
    .thumb_func
__aeabi_memset:
    .thumb_func
__aeabi_memset4:
    .thumb_func
__aeabi_memset8:
    push {{r4, lr}}
    movs r3, r1
    movs r1, r2
    movs r2, r3
    bl memset
    pop {{r4, pc}}
    .popsection
    "#
);
