/* SPDX-License-Identifier: MIT */
/* A scenario file, read and checked; see docs/reference/scenarios.md. */
#ifndef VIDADC_TOOLS_TEST_SCENARIO_H
#define VIDADC_TOOLS_TEST_SCENARIO_H

#include "machine/findings.h"
#include "machine/machine.h"
#include "test/corner.h"
#include "test/reference.h"
#include "test/timings.h"

typedef enum StepKind {
    STEP_SET,
    STEP_WAIT,
    STEP_SAVE,
    STEP_SEND,
    STEP_AUTO,
    STEP_INPUT,
    STEP_PREFER,
    STEP_HOLD,
    STEP_RELEASE,
    /* The rest are expectations. */
    STEP_CONSOLE,
    STEP_PROMPT,
    STEP_EXIT,
    STEP_REGISTER,
    STEP_NO_FINDINGS,
    STEP_FINDING,
    STEP_NO_FINDING,
    STEP_FRAME,
    STEP_FIRED,
    STEP_PICTURE,
    STEP_TIMINGS,
    STEP_SUCCESS,
    STEP_NO_CRASH,
} StepKind;

/* The codes that black and white must become on a channel */
typedef struct WantedLevels {
    enum {
        WANT_ANY_LEVELS,
        WANT_THESE_LEVELS,
        WANT_DARKER_WHITE,
        WANT_BRIGHTER_WHITE
    } kind;
    int black, white;
} WantedLevels;

/* A line may make several steps. */
typedef struct Step {
    StepKind kind;
    int line_number;
    GRefString *line;

    const Device *device; /* from on=, or else the chip */
    bool names_device;
    const char *object; /* a QOM id */
    char *property;
    char *text;       /* a value, console text, finding id or file name */
    int64_t time_ns;  /* to wait, or to wait at most */
    int64_t again_ns; /* an expectation must hold once more, so much later */
    int64_t address, number, mask; /* to send, @number bytes of @text */
    SentSignal sent; /* by the source at this step; or the mode to prefer */
    bool or_error;
    WantedLevels levels[VIDADC_CHANNELS];
    const Reference *reference;
    FrameTolerance tolerance;
    bool fresh; /* the frame must have been captured since the step began */
    /* Findings from this severity on count, unless allowed by now. */
    FindingsPolicy policy;
} Step;

typedef struct Scenario {
    char *path;
    Machine machine;
    CornerCentre centre;
    FindingsPolicy policy; /* at its end */
    GPtrArray *steps;
    bool has_holds;
    bool heeds_errors;      /* a picture may be excused by one */
    GHashTable *references; /* those of the steps */
} Scenario;

/*
 * @options and @policy have what the command line says, unresolved, which wins
 * over the file. An error in the file begins with its name and the line's
 * number.
 */
Scenario *scenario_read(const char *path, const Machine *options,
                        const FindingsPolicy *policy, GError **error);
/* The same, for a file that has this @text or is going to */
Scenario *scenario_parse(const char *path, const char *text,
                         const Machine *options, const FindingsPolicy *policy,
                         GError **error);
void scenario_free(Scenario *scenario);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scenario, scenario_free)

#endif
