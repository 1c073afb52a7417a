/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qemu/bitops.h"
#include "stm32.h"

#define NVIC_PENDING 0xe000e200
#define NVIC_UNPEND 0xe000e280
#define F1_AFIO_MAPR 0x40010004
#define PORT_BYTES 0x400

const Mcu mcu_l4 = { "b-l475e-iot01a", 0x40021000, 0x58, 0x38, 0x4c,
                     0x48000000,       4 };
const Mcu mcu_f4 = { "netduinoplus2", 0x40023800, 0x40, 0x20, 0x30,
                     0x40020000,      16 };
const Mcu mcu_f1 = { "stm32vldiscovery", 0x40021000, 0x1c, 0x10, 0x18,
                     0x40010800,         8,          true };

static void change(uint32_t address, int shift, int bits, uint32_t value)
{
    writel(address, deposit32(readl(address), shift, bits, value));
}

void mcu_set_pin(const Mcu *mcu, int port, int line, int function)
{
    uint32_t base = mcu->port_a + port * PORT_BYTES;

    if (mcu->is_f1) {
        change(base + line / 8 * 4, line % 8 * 4, 4,
               function == PIN_OPEN_DRAIN ? 0x6
               : function == 4            ? 0xe
                                          : 0x4);
        return;
    }
    change(base + 0x04, line, 1, 1);
    change(base + 0x20 + line / 8 * 4, line % 8 * 4, 4, MAX(function, 0));
    change(base, 2 * line, 2, function >= 0 ? 2 : function == PIN_OPEN_DRAIN);
}

void mcu_start(const Mcu *mcu)
{
    uint32_t port_b = mcu->port_a + PORT_BYTES;

    global_qtest = qtest_initf(
        "-machine %s -object vidadc-source,id=src,mode=800x600@60 "
        "-device vidadc-gpio-i2c,id=wires,scl=%u:8,sda=%u:9 "
        "-device ad9883a,id=adc,bus=wires.0,source=src,hsout=%u:0,vsout=%u:1",
        mcu->board, port_b, port_b, mcu->port_a, mcu->port_a);
    writel(mcu->rcc + mcu->port_enr, mcu->is_f1 ? 0xd : 0x3);
    writel(mcu->rcc + mcu->apb1enr, BIT(21) | BIT(0));
    if (mcu->is_f1) {
        writel(F1_AFIO_MAPR, BIT(1));
    }
    for (int line = 0; line < 2; line++) {
        mcu_set_pin(mcu, 0, line, 1);
        mcu_set_pin(mcu, 1, 8 + line, 4);
    }
}

void mcu_stop(void)
{
    qtest_end();
}

void mcu_recover_bus(const Mcu *mcu)
{
    uint32_t odr = mcu->port_a + PORT_BYTES + (mcu->is_f1 ? 0x0c : 0x14);
    const uint32_t scl = BIT(8), sda = BIT(9);

    writel(odr, scl | sda);
    mcu_set_pin(mcu, 1, 8, PIN_OPEN_DRAIN);
    mcu_set_pin(mcu, 1, 9, PIN_OPEN_DRAIN);
    for (int i = 0; i < 9; i++) {
        writel(odr, sda);
        writel(odr, scl | sda);
    }
    writel(odr, 0);
    writel(odr, scl);
    writel(odr, scl | sda);
    mcu_set_pin(mcu, 1, 8, 4);
    mcu_set_pin(mcu, 1, 9, 4);
}

/* An interrupt stays pending only while its line is high. */
bool irq_is_high(int number)
{
    writel(NVIC_UNPEND + number / 32 * 4, BIT(number % 32));
    return extract32(readl(NVIC_PENDING + number / 32 * 4), number % 32, 1);
}

uint32_t await(uint32_t address, uint32_t flags)
{
    int64_t step_ns = US;

    for (; (readl(address) & flags) != flags; step_ns *= 2) {
        g_assert_cmpint(step_ns, <, 100 * MS);
        clock_step(step_ns);
    }
    return readl(address);
}
