/* SPDX-License-Identifier: MIT */
/* Finds the mode and shows the capture 1:1, as a monitor would. */
#include <err.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "adjust.h"
#include "message.h"

/* Sync drops out in every mode change; a fault is one that lasts. */
#define RETRY_MS 100
#define RETRIES_BEFORE_MESSAGE 6
#define EXIT_NO_PICTURE 3
#define EXIT_USAGE 2

static const char usage[] =
    "Usage: vidadc-viewer [OPTION]...\n"
    "Finds the mode, adjusts to it, and shows the capture. Each change of "
    "what\n"
    "is shown prints a line. SIGUSR1 is a monitor's Auto button.\n\n"
    "  --setup        only set the device up; exit 3 if there is no picture\n"
    "  --auto         adjust even a clean signal, and stretch a dim white\n"
    "  --keep         show the device as it is set, until the signal changes\n"
    "  --once         hold the first picture or message\n"
    "  --device FILE  instead of /dev/video0\n";

static const char *const faults[] = {
    [SIGNAL_ABSENT] = "no signal",
    [SIGNAL_UNSTABLE] = "no lock",
    [SIGNAL_OUT_OF_RANGE] = "out of range",
};

typedef struct Viewer {
    int setup_only, keep, once;
    Capture capture;
    Screen screen;
} Viewer;

static volatile sig_atomic_t auto_pressed;

static void press_auto(int number)
{
    (void)number;
    auto_pressed = true;
}

static void finish_if_asked(Viewer *viewer, int status)
{
    if (viewer->setup_only) {
        capture_stop(&viewer->capture);
        exit(status);
    }
    if (viewer->once) {
        /* The framebuffer lasts only as long as the process. */
        for (;;) {
            pause();
        }
    }
}

/* Returns when the signal changes or Auto is pressed. */
static void show_pictures(Viewer *viewer, const Frame *frame)
{
    if (!viewer->setup_only) {
        screen_show(&viewer->screen, frame);
    }
    printf("picture %dx%d\n", frame->width, frame->height);
    finish_if_asked(viewer, EXIT_SUCCESS);

    capture_request(&viewer->capture);
    while (!auto_pressed && !viewer->capture.changed) {
        frame = capture_collect(&viewer->capture);
        capture_request(&viewer->capture);
        if (frame) {
            screen_show(&viewer->screen, frame);
        }
    }
}

/* Sets *@frame if the signal is good. */
static Signal acquire(Viewer *viewer, const Frame **frame)
{
    Capture *capture = &viewer->capture;
    bool forced = auto_pressed;

    if (!viewer->keep) {
        Signal found = capture_detect(capture);

        if (found != SIGNAL_GOOD) {
            return found;
        }
        if (!adjust_all(capture, forced)) {
            return SIGNAL_UNSTABLE;
        }
        auto_pressed = auto_pressed && !forced;
    }
    viewer->keep = false;
    *frame = capture_fresh(capture);
    return *frame ? SIGNAL_GOOD : SIGNAL_UNSTABLE;
}

static _Noreturn void follow(Viewer *viewer)
{
    Signal last = SIGNAL_GOOD;
    int repeats = 0;

    for (;;) {
        const Frame *frame = NULL;
        Signal found = acquire(viewer, &frame);

        repeats =
            found == last ? repeats + (repeats <= RETRIES_BEFORE_MESSAGE) : 0;
        last = found;
        if (found == SIGNAL_GOOD) {
            show_pictures(viewer, frame);
            continue;
        }
        if (repeats == RETRIES_BEFORE_MESSAGE) {
            if (!viewer->setup_only) {
                message_show(&viewer->screen, faults[found]);
            }
            puts(faults[found]);
            finish_if_asked(viewer, EXIT_NO_PICTURE);
        }
        capture_await_change(&viewer->capture, RETRY_MS);
    }
}

int main(int argc, char **argv)
{
    static Viewer viewer;
    static const struct option options[] = {
        { "setup", no_argument, &viewer.setup_only, true },
        { "keep", no_argument, &viewer.keep, true },
        { "once", no_argument, &viewer.once, true },
        { "auto", no_argument, NULL, 'a' },
        { "device", required_argument, NULL, 'd' },
        { "help", no_argument, NULL, 'h' },
        { 0 },
    };
    const char *device = "/dev/video0";
    int option;

    while ((option = getopt_long(argc, argv, "h", options, NULL)) != -1) {
        if (option == 'a') {
            auto_pressed = true;
        } else if (option == 'd') {
            device = optarg;
        } else if (option == 'h') {
            return fputs(usage, stdout) == EOF;
        } else if (option) {
            return EXIT_USAGE;
        }
    }
    if (optind < argc) {
        errx(EXIT_USAGE, "unexpected argument '%s'", argv[optind]);
    }

    setlinebuf(stdout);
    sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = press_auto }, NULL);
    capture_open(&viewer.capture, device);
    if (!viewer.setup_only) {
        screen_open(&viewer.screen, "/dev/dri/card0");
    }
    follow(&viewer);
}
