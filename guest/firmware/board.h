/* SPDX-License-Identifier: MIT */
/* The MPS2 board with the AN385 image, and a capture device added to it. */
#ifndef FIRMWARE_BOARD_H
#define FIRMWARE_BOARD_H

#include <stdbool.h>
#include <stdint.h>

#include "digitizer.h"

/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
#define BOARD_REGISTER(address) (*(volatile uint32_t *)(address))

#define BOARD_CAPTURE_BASE 0x41000000
#define BOARD_CAPTURE_IRQ 31
#define BOARD_VIDEO_RAM_BYTES (16 * 1024 * 1024)

extern uint8_t board_video_ram[BOARD_VIDEO_RAM_BYTES];

/* Since reset, in steps of 10 ms; it wraps around. */
uint32_t board_time_ms(void);
void board_sleep_ms(uint32_t time_ms);
/* Sleeps until an interrupt has set *@flag, or the time is up. */
void board_wait_for(const volatile uint32_t *flag, uint32_t time_ms);

/* A line on the console. It knows %s, %u, and %x for one byte. */
void board_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/*
 * The Auto button is Enter on the console, and the lines "input rgb" and
 * "input ypbpr" also turn the input switch. Each call takes one key, and
 * after Enter all that are waiting.
 */
bool board_button_pressed(Colours *input_switch);

/* What the board calls. */
void board_reset(void);
int main(void);
void capture_interrupt(void);

#endif
