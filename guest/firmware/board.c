/* SPDX-License-Identifier: MIT */
/* Start-up, time and the console. */
#include "board.h"

#include <stdarg.h>

#include "memory.h"

#define CPU_HZ 25000000
#define TICK_MS 10
#define KEY_GAP_MS 2
#define MAX_WAITING_KEYS 256

#define SYSTICK_CONTROL BOARD_REGISTER(0xe000e010)
#define SYSTICK_CONTROL_ENABLE 0x1u
#define SYSTICK_CONTROL_INTERRUPT 0x2u
#define SYSTICK_CONTROL_CPU_CLOCK 0x4u
#define SYSTICK_RELOAD BOARD_REGISTER(0xe000e014)
#define NVIC_ENABLE BOARD_REGISTER(0xe000e100)

#define UART_DATA BOARD_REGISTER(0x40004000)
#define UART_STATE BOARD_REGISTER(0x40004004)
#define UART_STATE_TX_FULL 0x1u
#define UART_STATE_RX_FULL 0x2u
#define UART_CONTROL BOARD_REGISTER(0x40004008)
#define UART_CONTROL_TX_ENABLE 0x1u
#define UART_CONTROL_RX_ENABLE 0x2u
#define UART_DIVIDER BOARD_REGISTER(0x40004010)
#define UART_BAUD 115200

/* Exception numbers; the table's word 0 comes from the linker script. */
enum {
    RESET = 1,
    HARD_FAULT = 3,
    SYSTICK = 15,
    FIRST_IRQ = 16,
};

extern uint8_t bss_start[], bss_end[];
static volatile uint32_t now_ms;

static void tick(void)
{
    now_ms += TICK_MS;
}

uint32_t board_time_ms(void)
{
    return now_ms;
}

void board_wait_for(const volatile uint32_t *flag, uint32_t time_ms)
{
    uint32_t start_ms = now_ms;

    /* Masked, so that no interrupt slips in between the test and the sleep. */
    __asm__ volatile("cpsid i" ::: "memory");
    while (!*flag && now_ms - start_ms <= time_ms) {
        __asm__ volatile("wfi; cpsie i; isb; cpsid i" ::: "memory");
    }
    __asm__ volatile("cpsie i" ::: "memory");
}

void board_sleep_ms(uint32_t time_ms)
{
    static const uint32_t never;

    board_wait_for(&never, time_ms);
}

static void put_char(char character)
{
    while (UART_STATE & UART_STATE_TX_FULL) {
    }
    UART_DATA = (uint8_t)character;
}

static void put_text(const char *text)
{
    while (*text) {
        put_char(*text++);
    }
}

static void put_number(unsigned number, unsigned base, int min_digits)
{
    char text[sizeof("4294967295")] = "", *digit = &text[sizeof(text) - 1];

    for (; number || min_digits > 0; number /= base, min_digits--) {
        *--digit = "0123456789abcdef"[number % base];
    }
    put_text(digit);
}

void board_say(const char *format, ...)
{
    va_list values;

    va_start(values, format);
    for (; *format; format++) {
        if (*format != '%') {
            put_char(*format);
        } else if (*++format == 's') {
            put_text(va_arg(values, const char *));
        } else if (*format == 'x') {
            put_number(va_arg(values, unsigned), 16, 2);
        } else {
            put_number(va_arg(values, unsigned), 10, 1);
        }
    }
    va_end(values);
    put_text("\r\n");
}

static bool are_equal(const char *a, const char *b)
{
    for (; *a && *a == *b; a++) {
        b++;
    }
    return *a == *b;
}

/* Returns whether it has ended a line. */
static bool take_key(Colours *input_switch)
{
    static char line[sizeof("input ypbpr")];
    static size_t length;
    char key;

    if (!(UART_STATE & UART_STATE_RX_FULL)) {
        return false;
    }
    key = (char)UART_DATA;
    if (key != '\r') {
        line[length] = key;
        length += length < sizeof(line) - 1;
        return false;
    }
    line[length] = '\0';
    length = 0;
    if (are_equal(line, "input rgb")) {
        *input_switch = COLOURS_RGB;
    } else if (are_equal(line, "input ypbpr")) {
        *input_switch = COLOURS_YPBPR;
    }
    return true;
}

bool board_button_pressed(Colours *input_switch)
{
    if (!take_key(input_switch)) {
        return false;
    }
    /* Presses pile up during an adjustment, and must not get one each. */
    for (int i = 0; i < MAX_WAITING_KEYS; i++) {
        board_sleep_ms(KEY_GAP_MS);
        if (!(UART_STATE & UART_STATE_RX_FULL)) {
            break;
        }
        take_key(input_switch);
    }
    return true;
}

static void halt(void)
{
    board_say("error the firmware has stopped");
    for (;;) {
        __asm__ volatile("wfi");
    }
}

void board_reset(void)
{
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    UART_DIVIDER = CPU_HZ / UART_BAUD;
    UART_CONTROL = UART_CONTROL_TX_ENABLE | UART_CONTROL_RX_ENABLE;
    SYSTICK_RELOAD = CPU_HZ / 1000 * TICK_MS - 1;
    SYSTICK_CONTROL = SYSTICK_CONTROL_ENABLE | SYSTICK_CONTROL_INTERRUPT |
                      SYSTICK_CONTROL_CPU_CLOCK;
    NVIC_ENABLE = 1u << BOARD_CAPTURE_IRQ;
    main();
    halt();
}

static void (*const vectors[])(void)
    __attribute__((section(".vectors"), used)) = {
        [RESET - 1] = board_reset,
        [HARD_FAULT - 1] = halt,
        [SYSTICK - 1] = tick,
        [FIRST_IRQ + BOARD_CAPTURE_IRQ - 1] = capture_interrupt,
    };
