/* SPDX-License-Identifier: MIT */
/* A scenario while it runs, for the runner and its judges */
#ifndef VIDADC_TOOLS_TEST_RUNNING_H
#define VIDADC_TOOLS_TEST_RUNNING_H

#include "machine/qemu/explainer.h"
#include "machine/qemu/twin.h"
#include "test/runner.h"

/* So many during one step are a loop. */
#define RESET_LOOP_RESETS 3

typedef struct Test {
    const Scenario *scenario;
    const TestSettings *settings;
    Stepper *stepper;
    Outcome *outcome;
    size_t console_seen;     /* up to the end of what was last matched */
    size_t console_searched; /* by the present step, in vain */
    bool console_matched;    /* but the line is not yet whole */
    const Reference *reference;
    Frame expected; /* its picture, if that could be loaded */
    /* What the capture device has delivered since the step began */
    int frames;
    int64_t frame_done_ns;
    Twin twin; /* it stands in for the chip while the guest is held */
    Corner corner;
    bool exit_expected;
    bool plug_pending; /* a corner's cable, which goes in late */

    /* The counter of the last fault that was armed, until it has struck */
    const Step *unstruck;
    size_t errors_start; /* on the console; earlier ones are not the fault's */
    int64_t keys_delivered; /* when resets were last excused */
    /* When the last right picture was done with, or the scenario began */
    int64_t picture_ns;
    int picture_transfers;
    bool forbids_crash;
    bool has_crashed; /* against that, and the outcome has the cause */
    bool has_answer;  /* a command's, or the picture, in the present step */
    bool is_broken;   /* the machine has failed, and not just an expectation */
    Explainer early;  /* for standard error, while the user waits */
} Test;

/* expectations.c */
bool test_expect(Test *test, const Step *step, GError **error);
bool test_run_for(Test *test, int64_t time_ns, GError **error);
bool test_is_on_further_digitizer(const Test *test, const Step *step);
bool test_grab_screen(Test *test, const Step *step, Frame *screen,
                      GError **error);
bool test_load_expected(Test *test, const Step *step, GError **error);
/* Compares the screen with the step's reference, which it leaves in @screen. */
bool test_compare_screen(Test *test, const Step *step, Frame *screen,
                         Levels levels[VIDADC_CHANNELS], char **shortfall,
                         GError **error);

/* judge-picture.c. It sets *@shortfall unless "expect picture" holds now. */
bool judge_picture(Test *test, const Step *step, char **shortfall,
                   GError **error);

#endif
