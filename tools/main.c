/* SPDX-License-Identifier: MIT */
#include <locale.h>
#include <stdio.h>

#include "commands.h"
#include "core/error.h"
#include "vidadc.h"

static const struct {
    const char *name, *summary;
    int (*run)(int argc, char **argv);
} commands[] = {
    { "run", "boot a guest that captures through a chip", command_run },
    { "test", "run scenarios against a guest, for CI", command_test },
    { "digitize", "run an I2C script on a chip and save what its pins show",
      command_digitize },
    { "fuzz", "fuzz a Linux driver for one of the chips", command_fuzz },
    { "modes", "list the video modes", command_modes },
    { "bench", "time the model", command_bench },
};

static void print_usage(FILE *stream)
{
    (void)fputs("Usage: vidadc COMMAND [OPTION...]\n\n"
                "Emulated analog video digitizers.\n\nCommands:\n",
                stream);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        (void)fprintf(stream, "  %-10s%s\n", commands[i].name,
                      commands[i].summary);
    }
    (void)fputs("\nExample:\n  vidadc run photo.jpg --mode 1280x1024@75\n\n"
                "'vidadc COMMAND --help' tells more; 'vidadc --version' gives "
                "the version.\n",
                stream);
}

static int dispatch(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;

    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    if (g_str_equal(argv[1], "--help") || g_str_equal(argv[1], "-h") ||
        g_str_equal(argv[1], "help")) {
        print_usage(stdout);
        return EXIT_OK;
    }
    if (g_str_equal(argv[1], "--version")) {
        printf("vidadc %s\n", VIDADC_VERSION);
        return EXIT_OK;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (g_str_equal(argv[1], commands[i].name)) {
            g_autofree char *name = g_strconcat("vidadc ", argv[1], NULL);

            g_set_prgname(name);
            return commands[i].run(argc - 1, argv + 1);
        }
    }
    vidadc_fail(&error, "unknown command '%s'; see 'vidadc --help'", argv[1]);
    return report_error(error, EXIT_BAD_INPUT);
}

int main(int argc, char **argv)
{
    int status;

    /* The character set only: numbers in our output are for scripts too. */
    (void)setlocale(LC_CTYPE, "");
    status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("vidadc: cannot write to standard output");
        return status ? status : EXIT_FAILED;
    }
    return status;
}
