/* SPDX-License-Identifier: MIT */
/*
 * Test firmware for mps2-an385. It answers lines on its UART: "exit N",
 * "print", "lock", "reset" and "loop", and anything else with "got LINE".
 */
#include <stddef.h>
#include <stdint.h>

/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
#define REGISTER(address) (*(volatile uint32_t *)(address))
#define UART_DATA REGISTER(0x40004000)
#define UART_STATE REGISTER(0x40004004)
#define UART_STATE_RX_FULL 0x2u
#define UART_CONTROL REGISTER(0x40004008)
#define UART_CONTROL_TX_RX 0x3u
#define UART_DIVIDER REGISTER(0x40004010)
#define AIRCR REGISTER(0xe000ed0c)
#define AIRCR_RESET 0x05fa0004u
/* RAM that a reset leaves alone */
#define LOOPING REGISTER(0x20100000)

enum {
    SYS_OPEN = 0x01,
    SYS_WRITE0 = 0x04,
    SYS_WRITE = 0x05,
    SYS_EXIT_EXTENDED = 0x20,
    APPLICATION_EXIT = 0x20026,
    OPEN_FOR_OUTPUT = 4,
    OPEN_FOR_ERRORS = 8,
};

void start(void);
void lock_up(void);
void reset_now(void);

static uint32_t semihost(uint32_t call, const void *argument)
{
    register uint32_t r0 __asm__("r0") = call;
    register const void *r1 __asm__("r1") = argument;

    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}

static void print(const char *text)
{
    while (*text) {
        UART_DATA = (uint8_t)*text++;
    }
}

/* As a C library does it */
static void print_to_handle(uint32_t mode, const char *text, uint32_t length)
{
    uint32_t handle =
        semihost(SYS_OPEN, (uint32_t[]){ (uintptr_t) ":tt", mode, 3 });

    semihost(SYS_WRITE, (uint32_t[]){ handle, (uintptr_t)text, length });
}

__attribute__((naked)) void lock_up(void)
{
    __asm__ volatile("udf 0");
}

__attribute__((noinline)) void reset_now(void)
{
    AIRCR = AIRCR_RESET;
    for (;;) {
    }
}

static void obey(const char *line)
{
    if (line[0] == 'e') {
        semihost(SYS_EXIT_EXTENDED,
                 (uint32_t[]){ APPLICATION_EXIT, line[sizeof("exit")] - '0' });
    } else if (line[0] == 'p') {
        semihost(SYS_WRITE0, "by write0\n");
        print_to_handle(OPEN_FOR_OUTPUT, "by stdout\n", 10);
        print_to_handle(OPEN_FOR_ERRORS, "by stderr\n", 10);
    } else if (line[0] == 'l' && line[2] == 'c') {
        lock_up();
    } else if (line[0] == 'r' || line[0] == 'l') {
        LOOPING = line[0] == 'l';
        reset_now();
    } else {
        print("got ");
        print(line);
        print("\r\n");
    }
}

void start(void)
{
    char line[64];

    UART_DIVIDER = 16;
    UART_CONTROL = UART_CONTROL_TX_RX;
    if (LOOPING) {
        reset_now();
    }
    print("started\r\n");
    for (;;) {
        size_t length = 0;

        print("> ");
        do {
            while (!(UART_STATE & UART_STATE_RX_FULL)) {
                for (volatile int i = 0; i < 100; i++) {
                }
            }
            line[length] = (char)UART_DATA;
        } while (line[length] != '\r' && ++length < sizeof(line) - 1);
        line[length] = '\0';
        obey(line);
    }
}

/* The stack, reset, NMI and the hard fault */
static const uintptr_t vectors[]
    __attribute__((section(".vectors"), used)) = { 0x20010000, (uintptr_t)start,
                                                   0, (uintptr_t)lock_up };
