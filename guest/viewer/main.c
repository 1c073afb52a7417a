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
#include "watch.h"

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
    "  --events       print \"screen\" and an object in JSON for each change\n"
    "  --device FILE  instead of /dev/video0\n";

static const char *const states[] = {
    [SIGNAL_GOOD] = "picture",
    [SIGNAL_ABSENT] = "no signal",
    [SIGNAL_UNSTABLE] = "no lock",
    [SIGNAL_OUT_OF_RANGE] = "out of range",
};

typedef struct Viewer {
    int setup_only, keep, once, events;
    Capture capture;
    Screen screen;
    Adjusted adjusted;
    Watch watch;
    /* The signal is the same, but the picture has more to tell. */
    bool readjusting;
} Viewer;

static volatile sig_atomic_t auto_pressed, ending;

static void press_auto(int number)
{
    (void)number;
    auto_pressed = true;
}

static void end_soon(int number)
{
    ending = number;
}

static void on_signal(int number, void (*handler)(int number))
{
    sigaction(number, &(struct sigaction){ .sa_handler = handler }, NULL);
}

/* @detail and @doubt each begin with a space, or are empty. */
static void report(const Viewer *viewer, Signal signal, const char *detail,
                   const char *doubt)
{
    if (viewer->events) {
        printf("screen {\"state\": \"%s\", \"doubt\": \"%s\", \"line\": "
               "\"%s%s%s\"}\n",
               states[signal], doubt, states[signal], detail, doubt);
    } else {
        printf("%s%s%s\n", states[signal], detail, doubt);
    }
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

/* The frames of a measured mode show the whole raster, to watch it. */
static Frame picture_in(const Viewer *viewer, const Frame *frame)
{
    const Adjusted *adjusted = &viewer->adjusted;

    return adjusted->measured
               ? frame_part(frame,
                            timings_part_of(&viewer->capture.timings,
                                            timings_window(&adjusted->timings)))
               : *frame;
}

/* Returns when there is reason to adjust again, or to end. */
static void stream(Viewer *viewer)
{
    Capture *capture = &viewer->capture;

    capture_request(capture);
    while (!auto_pressed && !ending && !capture->changed &&
           !viewer->readjusting) {
        const Frame *frame = capture_collect(capture);

        capture_request(capture);
        if (frame) {
            Frame picture = picture_in(viewer, frame);

            screen_show(&viewer->screen, &picture);
            viewer->readjusting = watch_wants_adjusting(
                &viewer->watch, &viewer->adjusted, &capture->timings, frame);
        }
    }
}

static void show_pictures(Viewer *viewer, const Frame *frame)
{
    Frame picture = picture_in(viewer, frame);
    char size[32];

    if (!viewer->setup_only) {
        screen_show(&viewer->screen, &picture);
    }
    (void)snprintf(size, sizeof(size), " %dx%d", picture.width, picture.height);
    report(viewer, SIGNAL_GOOD, size,
           adjust_doubt_text(viewer->adjusted.doubt));
    finish_if_asked(viewer, EXIT_SUCCESS);

    watch_start(&viewer->watch, frame, viewer->readjusting);
    viewer->readjusting = false;
    /* The next program is to find the picture's own timings. */
    if (viewer->adjusted.measured) {
        on_signal(SIGTERM, end_soon);
    }
    stream(viewer);
    on_signal(SIGTERM, SIG_DFL);
    if (ending) {
        capture_set_timings(&viewer->capture, &viewer->adjusted.timings);
        (void)raise(ending);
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
        if (!adjust_all(capture, forced, &viewer->adjusted)) {
            return SIGNAL_UNSTABLE;
        }
        if (viewer->adjusted.measured && (viewer->setup_only || viewer->once) &&
            !capture_set_timings(capture, &viewer->adjusted.timings)) {
            return SIGNAL_OUT_OF_RANGE;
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
                message_show(&viewer->screen, states[found]);
            }
            report(viewer, found, "", "");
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
        { "events", no_argument, &viewer.events, true },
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
    on_signal(SIGUSR1, press_auto);
    capture_open(&viewer.capture, device);
    if (!viewer.setup_only) {
        screen_open(&viewer.screen, "/dev/dri/card0");
    }
    follow(&viewer);
}
