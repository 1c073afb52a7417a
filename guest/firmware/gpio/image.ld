/* SPDX-License-Identifier: MIT */
/* The build script says where flash is. Every board has this much RAM. */
MEMORY {
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 8K
}

ENTRY(reset)
SECTIONS {
    .text flash : {
        LONG(ORIGIN(RAM) + LENGTH(RAM)) /* the stack */
        KEEP(*(.vectors))
        *(.text* .rodata*)
    }
    .data : { *(.data*) } > RAM
    ASSERT(SIZEOF(.data) == 0, "start-up copies no initialized variables")
    .bss : {
        bss_start = .;
        *(.bss* COMMON)
        bss_end = .;
    } > RAM
    /DISCARD/ : { *(.ARM.exidx* .note*) }
}
