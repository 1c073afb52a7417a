/* SPDX-License-Identifier: MIT */
/* A file for --mode: a name, a pasted timing of any form, or an EDID. */
#include <string.h>

#include "machine/mode-argument.h"
#include "target.h"

#define EDID_BYTES 128

/* Its modeline means the very same timing, with nothing left to remark on. */
static void check_round_trip(const VidadcMode *mode)
{
    g_autofree char *modeline = vidadc_mode_format(mode);
    g_autofree char *remark = NULL;
    VidadcMode again;

    g_assert_true(vidadc_mode_read(modeline, &again, &remark, NULL));
    g_assert_null(remark);
    memcpy(again.name, mode->name, sizeof(again.name));
    g_assert_cmpmem(&again, sizeof(again), mode, sizeof(*mode));
}

static void try_file(const uint8_t *data, size_t bytes)
{
    g_autoptr(GBytes) file = g_bytes_new(data, bytes);
    g_autoptr(GError) error = NULL;
    g_autofree char *text = mode_file_decode(file, &error);
    VidadcMode mode;
    bool good = text && vidadc_mode_parse(text, &mode, &error);

    check_verdict(good, error);
    if (good) {
        check_round_trip(&mode);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    try_file(data, bytes);
    /* No mutation would get past an EDID's checksum. */
    if (bytes >= EDID_BYTES && !data[0]) {
        uint8_t block[EDID_BYTES] = { 0 };

        memcpy(block, data, EDID_BYTES - 1);
        for (int i = 0; i < EDID_BYTES - 1; i++) {
            block[EDID_BYTES - 1] -= block[i];
        }
        try_file(block, sizeof(block));
    }
    return 0;
}
