/* SPDX-License-Identifier: MIT */
#include "rig.h"

#include <string.h>

GBytes *rig_save(Rig *rig, int part)
{
    switch (part) {
    case RIG_SOURCE:
        return vidadc_source_save(rig->bench->source);
    case RIG_CHIP:
        return vidadc_chip_save(rig->bench->chip);
    default:
        return vidadc_capture_save(rig->capture);
    }
}

bool rig_load(Rig *rig, int part, GBytes *bytes, GError **error)
{
    Bench *bench = rig->bench;

    switch (part) {
    case RIG_SOURCE:
        if (!vidadc_source_load(bench->source, bytes, bench->now_ns, error)) {
            return false;
        }
        vidadc_chip_source_loaded(bench->chip);
        return true;
    case RIG_CHIP:
        return vidadc_chip_load(bench->chip, bytes, bench->now_ns, error);
    default:
        return vidadc_capture_load(rig->capture, bytes, bench->now_ns, error);
    }
}

static void check_same_state(Rig *rig, Rig *twin)
{
    for (int part = 0; part < RIG_PARTS; part++) {
        g_autoptr(GBytes) ours = rig_save(rig, part);
        g_autoptr(GBytes) theirs = rig_save(twin, part);

        g_assert_true(g_bytes_equal(ours, theirs));
    }
    g_assert_cmpint(memcmp(rig->ram, twin->ram, sizeof(rig->ram)), ==, 0);
}

void rig_check_save_then_load(Rig *rig, Input *input)
{
    g_autoptr(Rig) twin = rig_new_like(rig);

    twin->bench->now_ns = rig->bench->now_ns;
    twin->dma_bytes = rig->dma_bytes;
    twin->seen = rig->seen;
    memcpy(twin->ram, rig->ram, sizeof(rig->ram));
    for (int part = 0; part < RIG_PARTS; part++) {
        g_autoptr(GBytes) saved = rig_save(rig, part);
        g_autoptr(GError) error = NULL;

        rig_load(twin, part, saved, &error);
        g_assert_no_error(error);
    }
    check_same_state(rig, twin);
    while (input->left) {
        Input copy = *input;

        rig_step(rig, input);
        rig_step(twin, &copy);
        g_assert_cmphex(rig->seen, ==, twin->seen);
    }
    check_same_state(rig, twin);
}
