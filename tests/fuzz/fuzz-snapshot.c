/* SPDX-License-Identifier: MIT */
/*
 * Loads a snapshot that the input has damaged or replaced. A refusal must
 * change nothing, and what is accepted must run and save like any other state.
 */
#include "rig.h"

#define MAX_STEPS_BEFORE 8
#define MAX_PATCHES 4
#define MAX_PATCH_BYTES 16

static GBytes *damage(GBytes *good, Input *input)
{
    GByteArray *bytes = g_bytes_unref_to_array(g_bytes_ref(good));

    for (int i = take_byte(input) % (MAX_PATCHES + 1); i; i--) {
        guint at = take_byte(input);

        at = (at << 8 | take_byte(input)) % bytes->len;
        for (int n = take_byte(input) % MAX_PATCH_BYTES;
             n >= 0 && at < bytes->len; n--) {
            bytes->data[at++] = take_byte(input);
        }
    }
    if (take_byte(input) == UINT8_MAX) {
        g_byte_array_set_size(bytes, (guint)(take_number(input) % bytes->len));
        g_byte_array_append(bytes, input->data, (guint)input->left);
    }
    return g_byte_array_free_to_bytes(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    static const char *const chips[] = { FAMILY_9883, "sda9206", "sda9206",
                                         "tvp7002" };
    Input input = { data, bytes };
    const char *chip = TAKE_ONE_OF(&input, chips);
    int part = take_byte(&input) % RIG_PARTS;
    g_autoptr(Rig) rig = rig_new(chip, &input);
    g_autoptr(GBytes) good = NULL, damaged = NULL, after = NULL;
    g_autoptr(GError) error = NULL;
    bool loaded;

    for (int i = take_byte(&input) % MAX_STEPS_BEFORE; i; i--) {
        rig_step(rig, &input);
    }
    good = rig_save(rig, part);
    damaged = damage(good, &input);
    loaded = rig_load(rig, part, damaged, &error);
    check_verdict(loaded, error);
    after = rig_save(rig, part);
    g_assert_true(loaded || g_bytes_equal(good, after));
    rig_check_save_then_load(rig, &input);
    return 0;
}
