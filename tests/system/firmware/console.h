/* SPDX-License-Identifier: MIT */
/*
 * A console for the STM32F405 example, which test_fuzz_firmware.py includes in
 * its main.c. With PLANTED, one of its commands faults.
 */
#include "board.h"

#define USART1_SR REGISTER(0x40011000)
#define USART1_SR_RECEIVED 0x20u
#define USART1_DR REGISTER(0x40011004)
#define USART1_CR1 REGISTER(0x4001100c)
#define USART1_CR1_RECEIVE 0x4u
#define AIRCR REGISTER(0xe000ed0c)
#define AIRCR_RESET 0x05fa0004u
#define KEY 734918262u

static char line[24];
static unsigned length;

/* What follows @word, or NULL */
static const char *after(const char *word)
{
    const char *at = line;

    while (*word && *at == *word) {
        at++, word++;
    }
    return *word ? NULL : at;
}

__attribute__((noinline)) static void unlock(const char *digits)
{
    uint32_t number = 0;

    for (; *digits >= '0' && *digits <= '9'; digits++) {
        number = number * 10 + (uint32_t)(*digits - '0');
    }
    if (number == KEY) {
        board_put('!');
        if (PLANTED) {
            __builtin_trap();
        }
    }
}

__attribute__((noinline, used)) static void never_called(void)
{
    board_put('?');
}

static void obey(void)
{
    if (after("unlock ")) {
        unlock(after("unlock "));
    } else if (after("reboot")) {
        AIRCR = AIRCR_RESET;
    } else if (line[0] == '\b' && line[1] == '\xff') {
        board_put('#');
        board_put('\n');
    }
}

static void serve_console_ms(uint32_t time_ms)
{
    USART1_CR1 |= USART1_CR1_RECEIVE;
    for (; time_ms; time_ms--) {
        char key = USART1_SR & USART1_SR_RECEIVED ? (char)USART1_DR : 0;

        if (key == '\r') {
            line[length] = '\0';
            length = 0;
            obey();
        } else if (key && length < sizeof(line) - 1) {
            line[length++] = key;
        }
        board_sleep_ms(0);
    }
}

#define board_sleep_ms serve_console_ms
