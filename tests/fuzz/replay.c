/* SPDX-License-Identifier: MIT */
/* Stands in for libFuzzer where only saved inputs are run: TARGET FILE... */
#include <stdlib.h>

#include "target.h"

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        g_autoptr(GError) error = NULL;
        g_autofree char *contents = NULL;
        g_autofree uint8_t *exact = NULL;
        gsize bytes;

        if (!g_file_get_contents(argv[i], &contents, &bytes, &error)) {
            g_printerr("%s\n", error->message);
            return EXIT_FAILURE;
        }
        g_printerr("Running: %s\n", argv[i]);
        /* Without GLib's final NUL, so that ASan sees a read past the end. */
        exact = g_memdup2(contents, bytes);
        LLVMFuzzerTestOneInput(bytes ? exact : (const uint8_t *)"", bytes);
    }
    return EXIT_SUCCESS;
}
