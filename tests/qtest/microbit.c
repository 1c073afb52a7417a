/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "qemu/osdep.h"
#include "qemu/bitops.h"
#include "qobject/qdict.h"
#include "qobject/qlist.h"
#include "microbit.h"

static void run_test(const void *test)
{
    qtest_start("-M microbit -nodefaults -device vidadc-remarks,id=remarks "
                "-object vidadc-source,id=src,mode=800x600@60 "
                "-device vidadc-gpio-i2c,id=wires,scl=0x50000000:0,"
                "sda=0x50000000:30 "
                "-device ad9883a,id=adc,bus=wires.0,source=src,"
                "hsout=0x50000000:3,vsout=0x50000000:2");
    qtest_irq_intercept_in(global_qtest, "/machine/nrf51/armv6m");
    ((void (*)(void))test)();
    qtest_end();
}

void microbit_add_test(const char *path, void (*test)(void))
{
    qtest_add_data_func(path, test, run_test);
}

void microbit_connect(int channel, uint32_t event, uint32_t task)
{
    writel(PPI_EEP(channel), event);
    writel(PPI_TEP(channel), task);
    writel(PPI_CHENSET, 1u << channel);
}

bool microbit_take(uint32_t event)
{
    bool happened = readl(event);

    if (happened) {
        writel(event, 0);
    }
    return happened;
}

bool microbit_interrupts(uint32_t peripheral)
{
    return get_irq((int)extract32(peripheral, 12, 5));
}

void microbit_set(const char *path, const char *name, const char *value)
{
    qtest_qmp_assert_success(global_qtest,
                             "{'execute': 'qom-set', 'arguments': "
                             "{'path': %s, 'property': %s, 'value': %s}}",
                             path, name, value);
}

void microbit_set_number(const char *path, const char *name, int value)
{
    qtest_qmp_assert_success(global_qtest,
                             "{'execute': 'qom-set', 'arguments': "
                             "{'path': %s, 'property': %s, 'value': %d}}",
                             path, name, value);
}

static QDict *get_property(const char *path, const char *name)
{
    return qmp("{'execute': 'qom-get', 'arguments': "
               "{'path': %s, 'property': %s}}",
               path, name);
}

bool microbit_chip_has(const char *text)
{
    g_autoptr(QDict) reply = get_property("adc", "registers");

    return strstr(qdict_get_str(reply, "return"), text);
}

int microbit_remarks(const char *text)
{
    g_autoptr(QDict) reply = get_property("remarks", "list");
    const QListEntry *entry;
    int count = 0;

    QLIST_FOREACH_ENTRY (qdict_get_qlist(reply, "return"), entry) {
        QDict *remark = qobject_to(QDict, entry->value);

        count += g_str_equal(qdict_get_str(remark, "kind"), "set-up") &&
                 strstr(qdict_get_str(remark, "text"), text);
    }
    return count;
}
