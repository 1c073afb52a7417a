/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qobject/qdict.h"
#include "card.h"

#define SLOT 4

Card *card_start(const char *arguments, ...)
{
    Card *card = g_new0(Card, 1);
    g_autofree char *text = NULL;
    va_list list;

    va_start(list, arguments);
    text = g_strdup_vprintf(arguments, list);
    va_end(list);
    card->qts = qtest_initf("-M q35 -nodefaults -m 64 "
                            "-device vidadc-capture-pci,id=cap,addr=%d %s",
                            SLOT, text);
    card->bus = qpci_new_pc(card->qts, NULL);
    card->device = qpci_device_find(card->bus, QPCI_DEVFN(SLOT, 0));
    card_enable(card);
    return card;
}

void card_enable(Card *card)
{
    card->bar = qpci_iomap(card->device, 0, NULL);
    qpci_device_enable(card->device);
    card_put(card, REG(I2C_CONTROL), REG(I2C_CONTROL_ENABLE));
}

void card_stop(Card *card)
{
    g_free(card->device);
    qpci_free_pc(card->bus);
    qtest_quit(card->qts);
    g_free(card);
}

uint32_t card_get(Card *card, uint32_t offset)
{
    return qpci_io_readl(card->device, card->bar, offset);
}

void card_put(Card *card, uint32_t offset, uint32_t value)
{
    qpci_io_writel(card->device, card->bar, offset, value);
}

void card_wait_ms(Card *card, int milliseconds)
{
    qtest_clock_step(card->qts, milliseconds * INT64_C(1000000));
}

static bool send_byte(Card *card, uint8_t byte, uint32_t start)
{
    card_put(card, REG(I2C_DATA), byte);
    card_put(card, REG(I2C_COMMAND), REG(I2C_COMMAND_WRITE) | start);
    return !(card_get(card, REG(I2C_STATUS)) & REG(I2C_STATUS_NACK));
}

bool card_i2c_send(Card *card, uint8_t address, const uint8_t *bytes,
                   size_t count)
{
    bool acknowledged = send_byte(card, address << 1, REG(I2C_COMMAND_START));

    for (size_t i = 0; i < count && acknowledged; i++) {
        acknowledged = send_byte(card, bytes[i], 0);
    }
    card_put(card, REG(I2C_COMMAND), REG(I2C_COMMAND_STOP));
    return acknowledged;
}

uint8_t card_i2c_read(Card *card, uint8_t address, uint8_t base)
{
    g_assert_true(send_byte(card, address << 1, REG(I2C_COMMAND_START)));
    g_assert_true(send_byte(card, base, 0));
    g_assert_true(send_byte(card, address << 1 | 1, REG(I2C_COMMAND_START)));
    card_put(card, REG(I2C_COMMAND),
             REG(I2C_COMMAND_READ) | REG(I2C_COMMAND_NACK) |
                 REG(I2C_COMMAND_STOP));
    return card_get(card, REG(I2C_DATA));
}

void card_program_vga(Card *card)
{
    g_assert_true(CARD_I2C_SEND(card, 0x4c, 0x01, 0x31, 0xf0, 0x30, 0x80, 0x09,
                                0x14, 0x20, 0x66, 0x66, 0x66, 0x7e, 0x7e,
                                0x7e));
}

char *card_property(Card *card, const char *path, const char *name)
{
    g_autoptr(QDict) reply = qtest_qmp(
        card->qts,
        "{'execute': 'qom-get', 'arguments': {'path': %s, 'property': %s}}",
        path, name);

    return g_strdup(qdict_get_str(reply, "return"));
}

void card_set_source(Card *card, const char *name, const char *value)
{
    qtest_qmp_assert_success(card->qts,
                             "{'execute': 'qom-set', 'arguments': "
                             "{'path': 'src', 'property': %s, 'value': %s}}",
                             name, value);
}
