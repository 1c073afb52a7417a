/* SPDX-License-Identifier: MIT */
/*
 * Test firmware for any Arm board, which does one thing with one address:
 * -DDEED=wait_for -DADDRESS=0x40006404. Tests find its lines by their comments.
 */
#include <stdint.h>

#ifndef DEED
#define DEED spin
#endif
#ifndef ADDRESS
#define ADDRESS 0
#endif
#define STACK_TOP 0x20002000

/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
#define WORD(address) (*(volatile uint32_t *)(address))
/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
#define BYTE(address) (*(volatile uint8_t *)(address))
#define OWN_FUNCTION __attribute__((noinline, used)) static

void start(void);

OWN_FUNCTION void spin(uintptr_t address)
{
    for (;;) { /* spins */
    }
}

OWN_FUNCTION void doze(uintptr_t address)
{
    __asm__ volatile("1: wfi; b 1b"); /* dozes */
}

static inline uint32_t is_ready(uintptr_t address)
{
    return WORD(address) & 0x8000; /* reads */
}

OWN_FUNCTION void wait_for(uintptr_t address)
{
    while (!is_ready(address)) { /* waits */
    }
}

/* As a vendor's library does, with a time-out and then its error handler */
OWN_FUNCTION void give_up_on(uintptr_t address)
{
    for (int tries = 0; tries < 1000 && !is_ready(address); tries++) {
    }
    spin(address); /* gives up */
}

OWN_FUNCTION void count_into(uintptr_t address)
{
    for (uint32_t value = 0;; value++) {
        WORD(address) = value;
    }
}

OWN_FUNCTION void write_to(uintptr_t address)
{
    WORD(address) = 1; /* writes */
}

OWN_FUNCTION void write_byte_to(uintptr_t address)
{
    BYTE(address) = 1;
}

OWN_FUNCTION void jump_to(uintptr_t address)
{
    ((void (*)(void))address)(); /* NOLINT(performance-no-int-to-ptr) jumps */
    spin(address);
}

OWN_FUNCTION void run_nonsense(uintptr_t address)
{
    __asm__ volatile("udf 0"); /* is undefined */
}

OWN_FUNCTION void act(void)
{
    DEED(ADDRESS); /* acts */
    spin(0);
}

#if __ARM_ARCH_PROFILE == 'M'
void start(void)
{
    act(); /* starts */
    spin(0);
}

OWN_FUNCTION void on_fault(void)
{
    for (;;) { /* handles it */
    }
}

/* The stack, reset, NMI and the hard fault */
static const uintptr_t vectors[]
    __attribute__((section(".vectors"), used)) = { STACK_TOP, (uintptr_t)start,
                                                   0, (uintptr_t)on_fault };
#else
/* The stack lies below the code, and every exception ends in a loop. */
__asm__(".text; .balign 32; vectors: .rept 8; b .; .endr\n"
        ".global start; .type start, %function\n"
        "start: adr r0, vectors; mcr p15, 0, r0, c12, c0, 0\n"
        "sub sp, r0, #4096; bl act; .size start, . - start");
#endif
