/* SPDX-License-Identifier: MIT */
/* A script of "vidadc digitize", from the file's encoding to the chips. */
#include <unistd.h>

#include "digitize/i2c-runner.h"
#include "target.h"
#include "util/text-file.h"

static void run(const GArray *steps, const VidadcChipModel *model)
{
    g_autoptr(VidadcDigitizer) adc = vidadc_digitizer_new(
        model->name,
        (const char *const[]){ "mode", "640x480@60", "connected", "off", NULL },
        NULL);
    g_autoptr(GString) output = g_string_new(NULL);
    g_autoptr(GError) error = NULL;
    bool ran;

    ran =
        i2c_script_check("script", steps, vidadc_digitizer_chip(adc), &error) &&
        i2c_script_run("script", steps, adc, (ScriptOutput){ output, output },
                       &error);
    check_verdict(ran, error);
    g_assert_cmpint(vidadc_digitizer_now_ns(adc), >=, 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    int fd = take_file(&(Input){ data, bytes });
    g_autofree char *path = g_strdup_printf(FILE_PATH_FORMAT, fd);
    g_autoptr(GError) error = NULL;
    g_autofree char *text = text_file_read(path, &error);
    g_autoptr(GArray) steps =
        text ? i2c_script_parse("script", text, &error) : NULL;

    close(fd);
    check_verdict(steps != NULL, error);
    if (steps) {
        run(steps, vidadc_chip_model_find("ad9883a", NULL));
        run(steps, vidadc_chip_model_find("sda9206", NULL));
    }
    return 0;
}
