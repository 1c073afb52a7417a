/* SPDX-License-Identifier: MIT */
/*
 * Test firmware for any Cortex-M board, which prints through semihosting: the
 * words at -DADDRESSES=A,B,... and the second byte of the last. Without those
 * it times a loop. With -DRESETS it first resets the board once.
 */
#include <stddef.h>
#include <stdint.h>

/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
#define WORD(address) (*(volatile uint32_t *)(address))
/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
#define BYTE(address) (*(volatile uint8_t *)(address))
#define AIRCR WORD(0xe000ed0c)
#define AIRCR_RESET 0x05fa0004u
/* RAM that a reset leaves alone */
#define HAS_RESET WORD(0x20003000)
#define LOOP_TURNS 20000000u /* of two instructions */

enum {
    SYS_WRITE0 = 0x04,
    SYS_CLOCK = 0x10,
    SYS_TIME = 0x11,
    SYS_EXIT = 0x18,
    SYS_ELAPSED = 0x30,
    SYS_TICKFREQ = 0x31,
    APPLICATION_EXIT = 0x20026,
};

void start(void);

static uint32_t semihost(uint32_t call, uintptr_t argument)
{
    register uint32_t r0 __asm__("r0") = call;
    register uintptr_t r1 __asm__("r1") = argument;

    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static void print(uint32_t value)
{
    char text[10];

    for (int i = 7; i >= 0; i--, value >>= 4) {
        text[i] = "0123456789abcdef"[value & 15];
    }
    text[8] = '\n';
    text[9] = '\0';
    semihost(SYS_WRITE0, (uintptr_t)text);
}

__attribute__((unused)) static void time_a_loop(void)
{
    uint32_t turns = LOOP_TURNS, ticks[2];

    ticks[0] = 0;
    __asm__ volatile(".syntax unified; 1: subs %0, #1; bne 1b"
                     : "+l"(turns)
                     :
                     : "cc");
    semihost(SYS_ELAPSED, (uintptr_t)ticks);
    print(ticks[0]);
    print(semihost(SYS_TICKFREQ, 0));
    print(semihost(SYS_CLOCK, 0));
    print(semihost(SYS_TIME, 0));
}

void start(void)
{
#ifdef RESETS
    if (!HAS_RESET++) {
        AIRCR = AIRCR_RESET;
        for (;;) {
        }
    }
#endif
#ifdef ADDRESSES
    static const uintptr_t addresses[] = { ADDRESSES };
    const size_t count = sizeof(addresses) / sizeof(addresses[0]);

    for (size_t i = 0; i < count; i++) {
        print(WORD(addresses[i]));
    }
    print(BYTE(addresses[count - 1] + 1));
#else
    time_a_loop();
#endif
    semihost(SYS_EXIT, APPLICATION_EXIT);
}

/* The stack and reset */
static const uintptr_t vectors[]
    __attribute__((section(".vectors"), used)) = { 0x20002000,
                                                   (uintptr_t)start };
