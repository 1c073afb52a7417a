/* SPDX-License-Identifier: GPL-2.0-or-later */
/* vidadc-capture-pci in a machine: DMA, interrupts, wiring and reset. */
#include "qemu/osdep.h"
#include "hw/pci/pci_regs.h"
#include "card.h"

#define BARS "-object vidadc-source,id=src,mode=640x480@60 "
#define LIST 0x100000
#define BUFFER 0x200000

/* Asks for the first row of the picture, as XR24; returns DONE_STATUS. */
static uint32_t capture_row_to(Card *card, uint64_t address)
{
    qtest_writeq(card->qts, LIST, address);
    qtest_writeq(card->qts, LIST + 8, 4 * 640);
    card_put(card, REG(CONTROL), REG(CONTROL_FLUSH));
    card_put(card, REG(CROP_ORIGIN), (2 + 33) << 16 | (96 + 48 + 4));
    card_put(card, REG(CROP_SIZE), 1 << 16 | 640);
    card_put(card, REG(STRIDE), 4 * 640);
    card_put(card, REG(QUEUE_ADDR_LO), LIST);
    card_put(card, REG(QUEUE_PUSH), 1);
    card_put(card, REG(CONTROL), REG(CONTROL_RUN));
    card_wait_ms(card, 200);
    return card_get(card, REG(DONE_STATUS));
}

static uint32_t pixel(Card *card, int x)
{
    return qtest_readl(card->qts, BUFFER + 4 * x);
}

static bool interrupting(Card *card)
{
    return qpci_config_readw(card->device, PCI_STATUS) & PCI_STATUS_INTERRUPT;
}

static void test_frame_and_interrupt(void)
{
    g_autoptr(Card) card = card_start(BARS "-device ad9883a,source=src");

    g_assert_cmphex(qpci_config_readl(card->device, PCI_VENDOR_ID), ==,
                    0x98831234);
    g_assert_cmphex(card_get(card, REG(ID)), ==, 0x56414443);
    card_program_vga(card);
    g_assert_cmphex(capture_row_to(card, BUFFER), ==, REG(DONE_VALID));
    g_assert_cmphex(pixel(card, 0), ==, 0xffffffff);
    g_assert_cmphex(pixel(card, 79), ==, 0xffffffff);
    g_assert_cmphex(pixel(card, 80), ==, 0xffffff00);
    g_assert_cmphex(pixel(card, 639), ==, 0xff000000);
    g_assert_cmphex(pixel(card, 640), ==, 0);

    g_assert_false(interrupting(card));
    card_put(card, REG(IRQ_ENABLE), REG(IRQ_FRAME_DONE));
    g_assert_true(interrupting(card));
    card_put(card, REG(IRQ_STATUS), REG(IRQ_FRAME_DONE));
    g_assert_false(interrupting(card));
}

static void test_dma_only_to_ram(void)
{
    const uint32_t failed = REG(DONE_VALID) | REG(DONE_DMA_ERROR);
    g_autoptr(Card) card = card_start(BARS "-device ad9883a,source=src");

    card_program_vga(card);
    g_assert_cmphex(capture_row_to(card, card->bar.addr), ==, failed);
    g_assert_cmphex(card_get(card, REG(STRIDE)), ==, 4 * 640);
    g_assert_cmphex(capture_row_to(card, 1ULL << 40), ==, failed);
    g_assert_cmphex(capture_row_to(card, (64 << 20) - 100), ==, failed);

    qpci_config_writew(card->device, PCI_COMMAND, PCI_COMMAND_MEMORY);
    g_assert_cmphex(capture_row_to(card, BUFFER), ==, failed);
    g_assert_cmphex(pixel(card, 0), ==, 0);
}

static void test_i2c_master(void)
{
    g_autoptr(Card) card = card_start("-device ad9883a");

    g_assert_cmphex(card_get(card, REG(I2C_PRESCALE_LO)), ==, 0xff);
    card_put(card, REG(IRQ_ENABLE), REG(IRQ_I2C));
    qpci_io_writeb(card->device, card->bar, REG(I2C_CONTROL), 0xc0);
    qpci_io_writeb(card->device, card->bar, REG(I2C_DATA), 0x4c << 1);
    qpci_io_writeb(card->device, card->bar, REG(I2C_COMMAND), 0x90);
    g_assert_cmphex(qpci_io_readb(card->device, card->bar, REG(I2C_STATUS)), ==,
                    0x41);
    g_assert_true(interrupting(card));

    /* A repeated start to nobody must not reach the chip addressed before. */
    card_put(card, REG(I2C_DATA), 0x4d << 1);
    card_put(card, REG(I2C_COMMAND), 0x91);
    g_assert_cmphex(card_get(card, REG(I2C_STATUS)), ==, 0xc1);
    card_put(card, REG(I2C_COMMAND), 0x41);
    card_put(card, REG(I2C_COMMAND), 0x01);
    g_assert_cmphex(card_get(card, REG(I2C_STATUS)) & 0x41, ==, 0);
    g_assert_false(interrupting(card));
}

static void assert_wired_to(const char *chips, uint32_t half_lines)
{
    g_autoptr(Card) card =
        card_start(BARS "-object vidadc-source,id=xga %s", chips);

    card_wait_ms(card, 200);
    g_assert_cmpuint(card_get(card, REG(FIELD_HALF_LINES)), ==, half_lines);
}

static void test_wiring(void)
{
    assert_wired_to("", 0);
    assert_wired_to(
        "-device ad9883a,address=0x4d,source=xga -device mst9883,source=src",
        1050);
    assert_wired_to("-device ad9883a,address=0x4d,source=xga,capture=cap "
                    "-device mst9883,source=src",
                    1612);
    assert_wired_to("-device cat9883c,bus=i2c,source=xga", 1612);
}

static void test_reset_stops_dma(void)
{
    g_autoptr(Card) card = card_start(BARS "-device ad9883a,source=src");

    card_program_vga(card);
    capture_row_to(card, BUFFER);
    card_put(card, REG(IRQ_ENABLE), REG(IRQ_ALL));
    card_put(card, REG(QUEUE_PUSH), 1);
    qtest_system_reset(card->qts);
    card_enable(card);
    qtest_writel(card->qts, BUFFER, 0);
    card_wait_ms(card, 200);
    g_assert_cmphex(pixel(card, 0), ==, 0);
    g_assert_false(interrupting(card));
    g_assert_cmphex(card_get(card, REG(QUEUE_LEVEL)), ==, 0);
    g_assert_cmphex(card_i2c_read(card, 0x4c, 0x01), ==, 0x69);
    g_assert_cmpuint(card_get(card, REG(FIELD_HALF_LINES)), ==, 1050);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    qtest_add_func("/capture-pci/frame-and-interrupt",
                   test_frame_and_interrupt);
    qtest_add_func("/capture-pci/dma-only-to-ram", test_dma_only_to_ram);
    qtest_add_func("/capture-pci/i2c-master", test_i2c_master);
    qtest_add_func("/capture-pci/wiring", test_wiring);
    qtest_add_func("/capture-pci/reset-stops-dma", test_reset_stops_dma);
    return g_test_run();
}
