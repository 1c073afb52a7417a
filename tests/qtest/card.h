/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A q35 machine with the capture card in it, driven as a guest would. */
#ifndef VIDADC_QTEST_CARD_H
#define VIDADC_QTEST_CARD_H

#include "libqtest.h"
#include "libqos/pci-pc.h"
#include "capture/capture-regs.h"

#define REG(name) VIDADC_CAP_##name

typedef struct Card {
    QTestState *qts;
    QPCIBus *bus;
    QPCIDevice *device;
    QPCIBar bar;
} Card;

/* The card is "cap"; @arguments come after it. */
Card *card_start(const char *arguments, ...) G_GNUC_PRINTF(1, 2);
void card_stop(Card *card);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Card, card_stop)

/* Maps the registers and enables the I2C master, as is needed after a reset. */
void card_enable(Card *card);

uint32_t card_get(Card *card, uint32_t offset);
void card_put(Card *card, uint32_t offset, uint32_t value);
void card_wait_ms(Card *card, int milliseconds);

/* Whether the address and every byte were acknowledged. */
bool card_i2c_send(Card *card, uint8_t address, const uint8_t *bytes,
                   size_t count);
#define CARD_I2C_SEND(card, address, ...)                          \
    card_i2c_send(card, address, (const uint8_t[]){ __VA_ARGS__ }, \
                  sizeof((const uint8_t[]){ __VA_ARGS__ }))

/* Writes the base address, then reads one byte after a repeated start. */
uint8_t card_i2c_read(Card *card, uint8_t address, uint8_t base);

/* Programs the 9883 at 0x4c for 640x480@60. */
void card_program_vga(Card *card);

/* qom-get of a string, and qom-set to one, which must succeed. */
char *card_property(Card *card, const char *path, const char *name);
void card_set_source(Card *card, const char *name, const char *value);

#endif
