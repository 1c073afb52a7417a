/* SPDX-License-Identifier: MIT */
#include <fcntl.h>
#include <locale.h>
#include <stdio.h>
#include <unistd.h>

#include "commands.h"
#include "core/error.h"
#include "util/interrupt.h"
#include "util/nearest.h"
#include "vidadc.h"

static const struct {
    const char *name, *summary;
    int (*run)(int argc, char **argv);
} commands[] = {
    { "check", "say whether a driver or firmware is right", command_check },
    { "run", "boot a guest that captures through a chip", command_run },
    { "test", "run scenarios against a guest, for CI", command_test },
    { "digitize", "run an I2C script on a chip and save what its pins show",
      command_digitize },
    { "fuzz", "fuzz a Linux driver or a firmware", command_fuzz },
    { "modes", "list the video modes", command_modes },
    { "boards", "list the boards for firmware", command_boards },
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
                "'vidadc help COMMAND' tells more; 'vidadc --version' gives "
                "the version.\n",
                stream);
}

static int run_command(int argc, char **argv)
{
    const char *names[G_N_ELEMENTS(commands) + 3] = { "help", "--version" };
    g_autoptr(GError) error = NULL;

    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        names[i + 2] = commands[i].name;
        if (g_str_equal(argv[0], commands[i].name)) {
            g_autofree char *name = g_strconcat("vidadc ", argv[0], NULL);

            g_set_prgname(name);
            return commands[i].run(argc, argv);
        }
    }
    vidadc_fail(&error,
                "unknown command '%s'; the nearest is '%s' (see 'vidadc help')",
                argv[0], nearest_name(argv[0], names));
    return report_error(error, EXIT_BAD_INPUT);
}

static bool asks_for_help(const char *word)
{
    return g_str_equal(word, "--help") || g_str_equal(word, "-h") ||
           g_str_equal(word, "help");
}

static int dispatch(int argc, char **argv)
{
    char help_option[] = "--help";

    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    if (g_str_equal(argv[1], "--version")) {
        printf("vidadc %s\n", VIDADC_VERSION);
        return EXIT_OK;
    }
    if (!asks_for_help(argv[1])) {
        return run_command(argc - 1, argv + 1);
    }
    if (argc > 2 && !asks_for_help(argv[2])) {
        return run_command(2, (char *[]){ argv[2], help_option, NULL });
    }
    print_usage(stdout);
    return EXIT_OK;
}

/*
 * Or the next file that we open would take a closed one's number. Writing to
 * standard output must still fail.
 */
static void fill_standard_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0) {
            (void)open("/dev/null", fd == STDERR_FILENO ? O_WRONLY : O_RDONLY);
        }
    }
}

int main(int argc, char **argv)
{
    int status, cause;

    fill_standard_descriptors();
    /* The character set only: numbers in our output are for scripts too. */
    (void)setlocale(LC_CTYPE, "");
    status = dispatch(argc, argv);
    cause = flush_stdout();
    interrupt_resume();
    if (ferror(stdout)) {
        g_printerr("vidadc: cannot write to standard output%s%s\n",
                   cause ? ": " : "", cause ? g_strerror(cause) : "");
        return status ? status : EXIT_FAILED;
    }
    return status;
}
