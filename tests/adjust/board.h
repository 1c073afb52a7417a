/* SPDX-License-Identifier: MIT */
/* A source, a chip and a capture card of libvidadc, in virtual time. */
#ifndef ADJUST_BOARD_H
#define ADJUST_BOARD_H

#include <stddef.h>
#include <stdint.h>

/* Lists are "KEY=VALUE,..."; the chip's begins with its name. Exits if bad. */
void board_start(const char *chip, const char *source);
void board_set_source(const char *source);
const char *board_chip_name(void);
/* Free the text with free(). */
char *board_findings(void);

int64_t board_now_ms(void);
void board_sleep_ms(int milliseconds);

uint8_t board_read_chip(uint8_t address);
void board_write_chip(uint8_t address, uint8_t value);
uint32_t board_read_card(uint32_t offset);
void board_write_card(uint32_t offset, uint32_t value);
/* Gives the card a buffer, which stays valid until the next call. */
uint8_t *board_queue_buffer(size_t bytes);

#endif
