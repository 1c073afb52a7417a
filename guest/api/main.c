/* SPDX-License-Identifier: MIT */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "api.h"

#define EXIT_USAGE 2
#define ABILITIES "/sys/class/video4linux/video0/chip_abilities"

static const char usage[] =
    "Usage: vidadc-api TEST\n"
    "Tests the chip's driver. The status is 77 if it lacks what is tested.\n\n"
    "  offers         print its inputs and its standard modes, in JSON\n"
    "  modes          each mode that it lists can be set, and reads back\n"
    "  formats        and so does each bus format\n"
    "  controls       and each control, which is then left at its default\n"
    "  refuses HZ     it takes no mode above this clock, or outside its list\n"
    "  dim CONTROL    lower one such as red-gain, or all forwards or "
    "backwards\n"
    "  lowest CONTROL, highest CONTROL\n"
    "                 set it to an end of its range\n";

bool chip_has(const char *ability)
{
    FILE *file = fopen(ABILITIES, "re");
    char words[64] = "";
    bool has =
        file && fgets(words, sizeof(words), file) && strstr(words, ability);

    if (file) {
        (void)fclose(file);
    }
    return has;
}

void need_chips_node(const Nodes *nodes)
{
    if (nodes->chip < 0) {
        errx(EXIT_NOT_APPLICABLE, "the driver makes no node of its own");
    }
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        int arguments;
        void (*run)(const Nodes *nodes, const char *argument);
    } tests[] = {
        { "offers", 0, print_offers },
        { "modes", 0, read_back_modes },
        { "formats", 0, read_back_formats },
        { "controls", 0, read_back_controls },
        { "refuses", 1, try_unsupported_modes },
        { "dim", 1, dim_picture },
        { "lowest", 1, set_lowest },
        { "highest", 1, set_highest },
    };

    for (size_t i = 0; i < sizeof(tests) / sizeof(tests[0]); i++) {
        if (argc == 2 + tests[i].arguments &&
            strcmp(argv[1], tests[i].name) == 0) {
            Nodes nodes = { .video = open("/dev/video0", O_RDWR) };

            if (nodes.video < 0) {
                err(EXIT_FAILURE, "/dev/video0");
            }
            nodes.chip = open("/dev/v4l-subdev0", O_RDWR);
            tests[i].run(&nodes, argv[2]);
            return EXIT_SUCCESS;
        }
    }
    (void)fputs(usage, stderr);
    return EXIT_USAGE;
}
