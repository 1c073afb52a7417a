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
#define PLAIN_PAUSE_MS 60
#define EXIT_NO_PICTURE 3
#define EXIT_USAGE 2
/* Holds the name of an input, once vidadc-input has turned the switch. */
#define INPUT_SWITCH "/run/input-switch"

static const char usage[] =
    "Usage: vidadc-viewer [OPTION]...\n"
    "Finds the mode, adjusts to it, and shows the capture. Each change of "
    "what\n"
    "is shown prints a line. SIGUSR1 is a monitor's Auto button, and\n"
    "the command vidadc-input is its input switch.\n\n"
    "  --setup        only set the device up; exit 3 if there is no picture\n"
    "  --auto         adjust even a clean signal, and stretch a dim white\n"
    "  --keep         show the device as it is set, until the signal changes\n"
    "  --plain        only query and set the mode, and print what is detected\n"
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
    int setup_only, keep, plain, once, events;
    Capture capture;
    Screen screen;
    Adjusted adjusted;
    Watch watch;
    /* The signal is the same, but the picture has more to tell. */
    bool readjusting;
    /* Auto was pressed, and no adjustment has succeeded since. */
    bool forced;
    /* The registers may have been tuned for another signal. */
    bool is_stale;
    /* It has said that it adjusts, and not yet what came of that. */
    bool is_busy;
} Viewer;

static volatile sig_atomic_t auto_pressed, switch_turned, ending;

static void press_auto(int number)
{
    (void)number;
    auto_pressed = true;
}

static void turn_switch(int number)
{
    (void)number;
    switch_turned = true;
}

static void end_soon(int number)
{
    ending = number;
}

static void on_signal(int number, void (*handler)(int number))
{
    /* An ioctl is restarted, but the wait for a frame ends all the same. */
    struct sigaction action = { .sa_handler = handler, .sa_flags = SA_RESTART };

    sigaction(number, &action, NULL);
}

/* @detail and @doubt each begin with a space, or are empty. */
static void print_event(const char *state, const char *detail,
                        const char *doubt)
{
    printf("screen {\"state\": \"%s\", \"doubt\": \"%s\", \"line\": "
           "\"%s%s%s\"}\n",
           state, doubt, state, detail, doubt);
}

static void report(Viewer *viewer, Signal signal, const char *detail,
                   const char *doubt)
{
    viewer->is_busy = false;
    if (viewer->events) {
        print_event(states[signal], detail, doubt);
    } else {
        printf("%s%s%s\n", states[signal], detail, doubt);
    }
}

static void report_busy(Viewer *viewer)
{
    if (viewer->events && !viewer->is_busy) {
        print_event("adjusting", "", "");
    }
    viewer->is_busy = true;
}

static void follow_switch(Capture *capture)
{
    FILE *file = fopen(INPUT_SWITCH, "re");
    char name[sizeof(((struct v4l2_input *)NULL)->name)];

    if (file) {
        if (fscanf(file, "%31s", name) == 1) {
            capture_select_input(capture, name);
        }
        (void)fclose(file);
    }
}

/* Either button starts from scratch. Returns whether one was used. */
static bool obey_buttons(Viewer *viewer)
{
    if (!auto_pressed && !switch_turned) {
        return false;
    }
    report_busy(viewer);
    if (auto_pressed) {
        auto_pressed = false;
        viewer->forced = true;
    }
    if (switch_turned) {
        switch_turned = false;
        follow_switch(&viewer->capture);
    }
    capture_rewrite(&viewer->capture);
    viewer->is_stale = false;
    return true;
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
    while (!auto_pressed && !switch_turned && !ending && !capture->changed &&
           !viewer->readjusting) {
        const Frame *frame = capture_collect(capture);

        /* A test needs few frames, and each is dear to emulate. */
        if (viewer->plain) {
            capture_await_change(capture, PLAIN_PAUSE_MS);
        }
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
    viewer->is_stale = viewer->capture.changed;
    report_busy(viewer);
}

/* Sets *@frame if the signal is good. */
static Signal acquire(Viewer *viewer, const Frame **frame)
{
    Capture *capture = &viewer->capture;

    if (!viewer->keep) {
        Signal found = capture_detect(capture);

        if (found != SIGNAL_GOOD) {
            return found;
        }
        report_busy(viewer);
        if (viewer->is_stale) {
            viewer->is_stale = false;
            capture_rewrite(capture);
        }
        if (!viewer->plain &&
            !adjust_all(capture, viewer->forced, &viewer->adjusted)) {
            return SIGNAL_UNSTABLE;
        }
        if (viewer->adjusted.measured && (viewer->setup_only || viewer->once) &&
            !capture_set_timings(capture, &viewer->adjusted.timings)) {
            return SIGNAL_OUT_OF_RANGE;
        }
        viewer->forced = false;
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
        bool is_new = obey_buttons(viewer);
        Signal found = acquire(viewer, &frame);

        repeats = found == last && !is_new
                      ? repeats + (repeats <= RETRIES_BEFORE_MESSAGE)
                      : 0;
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
        { "plain", no_argument, &viewer.plain, true },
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
    on_signal(SIGUSR2, turn_switch);
    capture_open(&viewer.capture, device);
    viewer.capture.plain = viewer.plain;
    if (!viewer.keep) {
        follow_switch(&viewer.capture);
    }
    if (!viewer.setup_only) {
        screen_open(&viewer.screen, "/dev/dri/card0");
    }
    follow(&viewer);
}
