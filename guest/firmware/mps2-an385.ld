/* SPDX-License-Identifier: MIT */
MEMORY {
    CODE (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    DATA (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}
board_video_ram = 0x21000000;

ENTRY(board_reset)
SECTIONS {
    .text : {
        LONG(ORIGIN(DATA) + LENGTH(DATA)) /* the stack */
        KEEP(*(.vectors))
        *(.text* .rodata*)
    } > CODE
    .data : { *(.data*) } > DATA
    ASSERT(SIZEOF(.data) == 0, "start-up copies no initialized variables")
    .bss : {
        bss_start = .;
        *(.bss* COMMON)
        bss_end = .;
    } > DATA
    /DISCARD/ : { *(.ARM.exidx* .note*) }
}
