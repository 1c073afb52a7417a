/* SPDX-License-Identifier: MIT */
/* Reads a scenario's expectations. */
#include <string.h>

#include "core/error.h"
#include "test/judge-frame.h"
#include "test/scenario-reader.h"

#define DEFAULT_WITHIN_NS (2 * VIDADC_NS_PER_S)
#define MAX_LEVEL_CODES 1000
#define MAX_COMMAND_BYTES 4096

static bool expect_register(ScenarioReader *reader, Step *step, char **words,
                            GError **error)
{
    g_autofree char *mask = words_take_option(words, "mask");
    char *value = *words ? strchr(*words, '=') : NULL;

    if (!value || words[1]) {
        return vidadc_fail(error,
                           "the form is: expect register RR=VV [mask=MM]");
    }
    *value++ = '\0';
    return reader_register(reader, *words, &step->address, error) &&
           reader_byte(value, &step->number, error) &&
           reader_byte(mask ? mask : "ff", &step->mask, error) &&
           ((step->mask && !(step->number & ~step->mask)) ||
            vidadc_fail(error, "the mask must have a bit, and all of %s",
                        value));
}

static bool take_psnr(Step *step, char **words, GError **error)
{
    g_autofree char *text = words_take_option(words, "psnr");
    double *psnr_db = &step->tolerance.min_psnr_db;
    char *end;

    if (!text) {
        return true;
    }
    *psnr_db = g_ascii_strtod(text, &end);
    return (!*end && *psnr_db > 0 && *psnr_db <= FRAME_MAX_PSNR_DB) ||
           vidadc_fail(error, "'%s' is not a PSNR in dB, such as 38.5", text);
}

/* KEY=@only is the one form that this option has. */
static bool take_switch(char **words, const char *key, const char *only,
                        bool *given, GError **error)
{
    g_autofree char *text = words_take_option(words, key);

    *given = text != NULL;
    return !text || g_str_equal(text, only) ||
           vidadc_fail(error, "%s can only be '%s', not '%s'", key, only, text);
}

static bool expect_frame(ScenarioReader *reader, Step *step, char **words,
                         GError **error)
{
    GHashTable *references = reader->scenario->references;
    g_autofree char *path = NULL;
    bool any_levels;

    if (!take_psnr(step, words, error) ||
        !take_switch(words, "levels", "any", &any_levels, error) ||
        !take_switch(words, "fresh", "on", &step->fresh, error) ||
        (step->fresh && !(reader_needs_capture(reader, error) &&
                          reader_needs_running_guest(reader, error)))) {
        return false;
    }
    step->tolerance.levels = any_levels ? LEVELS_ANY : LEVELS_EQUAL;
    if (!*words) {
        step->reference = references_add_source(
            references, reader->device->bench->source, error);
    } else if (words_count_is(
                   words, 1,
                   "expect frame [FILE] [psnr=DB] [levels=any] [fresh=on]",
                   error)) {
        path = scenario_path(reader->scenario, *words);
        step->reference = references_add_file(references, path, error);
    }
    return step->reference != NULL;
}

static bool read_channel_levels(const char *text, WantedLevels *wanted)
{
    g_auto(GStrv) ends = g_strsplit(text, ":", 0);
    gint64 black, white;

    if ((*text == '<' || *text == '>') &&
        g_ascii_string_to_signed(text + 1, 10, 1, MAX_LEVEL_CODES, &white,
                                 NULL)) {
        *wanted = (WantedLevels){ *text == '<' ? WANT_DARKER_WHITE
                                               : WANT_BRIGHTER_WHITE,
                                  0, (int)white };
        return true;
    }
    if (g_strv_length(ends) != 2 ||
        !g_ascii_string_to_signed(ends[0], 10, -MAX_LEVEL_CODES,
                                  MAX_LEVEL_CODES, &black, NULL) ||
        !g_ascii_string_to_signed(ends[1], 10, black + 1, MAX_LEVEL_CODES + 1,
                                  &white, NULL)) {
        return g_str_equal(text, "any");
    }
    *wanted = (WantedLevels){ WANT_THESE_LEVELS, (int)black, (int)white };
    return true;
}

static bool take_levels(Step *step, char **words, GError **error)
{
    g_autofree char *text = words_take_option(words, "levels");
    g_auto(GStrv) channels = g_strsplit(text ? text : "any", ",", 0);
    guint count = g_strv_length(channels);
    bool good = count == 1 || count == VIDADC_CHANNELS;

    for (guint i = 0; good && i < VIDADC_CHANNELS; i++) {
        good = read_channel_levels(channels[i % count], &step->levels[i]);
    }
    return good ||
           vidadc_fail(
               error,
               "levels are BLACK:WHITE in codes, <WHITE, >WHITE or any, "
               "once or for red,green,blue; not '%s'",
               text);
}

static void fail_from(const ScenarioReader *reader, Step *step,
                      VidadcSeverity least)
{
    step->policy = reader->scenario->policy;
    step->policy.can_fail = true;
    step->policy.fail_on = least;
}

static bool expect_picture(ScenarioReader *reader, Step *step, char **words,
                           GError **error)
{
    step->tolerance = judge_frame_tolerance(reader->device->chip);
    step->sent = sent_signal_of(reader->device->bench->source);
    fail_from(reader, step, VIDADC_SEVERITY_ERROR);
    if (!reader_needs_running_guest(reader, error) ||
        !take_psnr(step, words, error) || !take_levels(step, words, error) ||
        !take_switch(words, "or", "error", &step->or_error, error) ||
        !words_count_is(words, 0,
                        "expect picture [psnr=DB] [levels=BLACK:WHITE] "
                        "[or=error]",
                        error)) {
        return false;
    }
    reader->scenario->heeds_errors |= step->or_error;
    step->reference = references_add_source(
        reader->scenario->references, reader->device->bench->source, error);
    return step->reference != NULL;
}

static bool expect_timings(ScenarioReader *reader, Step *step, char **words,
                           GError **error)
{
    step->sent = sent_signal_of(reader->device->bench->source);
    return reader_needs_plain_viewer(reader, error) &&
           take_switch(words, "or", "error", &step->or_error, error) &&
           words_count_is(words, 0, "expect timings [or=error]", error);
}

static bool expect_success(ScenarioReader *reader, Step *step, char **words,
                           GError **error)
{
    step->text = g_strdup(*words);
    if (reader->scenario->machine.guest != GUEST_LINUX) {
        return vidadc_fail(error, "this is for the Linux guest");
    }
    return reader_needs_running_guest(reader, error) &&
           ((*words && **words && !words[1] && !step->again_ns &&
             strlen(*words) <= MAX_COMMAND_BYTES) ||
            vidadc_fail(error,
                        "the form is: expect success \"COMMAND\", of up to %d "
                        "bytes, and without again=",
                        MAX_COMMAND_BYTES));
}

static bool expect_fired(ScenarioReader *reader, Step *step, char **words,
                         GError **error)
{
    static const VidadcProperty count = { .name = "the count",
                                          .type = VIDADC_PROPERTY_INT,
                                          .max = INT32_MAX };

    if (!words_count_is(words, 2, "expect fired FAULT COUNT", error)) {
        return false;
    }
    step->property = g_strdup_printf("fault-%s-fired", words[0]);
    return reader_find_fault(reader, words[0], &step->object, error) &&
           vidadc_property_parse(&count, &step->number, words[1], error);
}

static bool expect_text(ScenarioReader *reader, Step *step, char **words,
                        GError **error)
{
    step->text = g_strdup(*words);
    return (*words && **words && !words[1]) ||
           vidadc_fail(error, "the form is: expect %s",
                       step->kind == STEP_FINDING  ? "finding ID"
                       : step->kind == STEP_PROMPT ? "prompt \"TEXT\""
                                                   : "console \"TEXT\"");
}

static bool expect_prompt(ScenarioReader *reader, Step *step, char **words,
                          GError **error)
{
    return reader_needs_firmware(reader, error) &&
           expect_text(reader, step, words, error);
}

static bool expect_finding(ScenarioReader *reader, Step *step, char **words,
                           GError **error)
{
    return expect_text(reader, step, words, error) &&
           findings_find_id(step->text, error) >= 0;
}

static bool expect_exit(ScenarioReader *reader, Step *step, char **words,
                        GError **error)
{
    static const VidadcProperty status = { .name = "the status",
                                           .type = VIDADC_PROPERTY_INT,
                                           .max = UINT8_MAX };

    return reader_needs_firmware(reader, error) &&
           words_count_is(words, 1, "expect exit STATUS", error) &&
           vidadc_property_parse(&status, &step->number, *words, error);
}

static bool expect_no_crash(ScenarioReader *reader, Step *step, char **words,
                            GError **error)
{
    return reader_needs_firmware(reader, error) &&
           words_count_is(words, 0, "expect no-crash", error);
}

static bool expect_none_from(ScenarioReader *reader, Step *step, char **words,
                             VidadcSeverity least, GError **error)
{
    g_autofree char *except = words_take_option(words, "except");

    fail_from(reader, step, least);
    return words_count_is(words, 0,
                          least == VIDADC_SEVERITY_ERROR
                              ? "expect no-errors [except=ID,...]"
                              : "expect no-findings [except=ID,...]",
                          error) &&
           (!except || findings_allow(&step->policy, except, error));
}

static bool expect_no_findings(ScenarioReader *reader, Step *step, char **words,
                               GError **error)
{
    return expect_none_from(reader, step, words, VIDADC_SEVERITY_WARNING,
                            error);
}

static bool expect_no_errors(ScenarioReader *reader, Step *step, char **words,
                             GError **error)
{
    return expect_none_from(reader, step, words, VIDADC_SEVERITY_ERROR, error);
}

bool scenario_read_expectation(ScenarioReader *reader, char **words,
                               GError **error)
{
    static const struct {
        const char *word;
        StepKind kind;
        bool (*read)(ScenarioReader *, Step *, char **, GError **);
        bool (*take_device)(ScenarioReader *, char **, GError **);
    } kinds[] = {
        { "console", STEP_CONSOLE, expect_text, NULL },
        { "prompt", STEP_PROMPT, expect_prompt, NULL },
        { "exit", STEP_EXIT, expect_exit, NULL },
        { "register", STEP_REGISTER, expect_register, reader_take_device },
        { "no-findings", STEP_NO_FINDINGS, expect_no_findings,
          reader_take_digitizer },
        { "no-errors", STEP_NO_FINDINGS, expect_no_errors,
          reader_take_digitizer },
        { "finding", STEP_FINDING, expect_finding, reader_take_digitizer },
        { "no-finding", STEP_NO_FINDING, expect_finding,
          reader_take_digitizer },
        { "frame", STEP_FRAME, expect_frame, reader_take_digitizer },
        { "fired", STEP_FIRED, expect_fired, reader_take_digitizer },
        { "picture", STEP_PICTURE, expect_picture, reader_take_digitizer },
        { "timings", STEP_TIMINGS, expect_timings, NULL },
        { "no-crash", STEP_NO_CRASH, expect_no_crash, NULL },
        { "success", STEP_SUCCESS, expect_success, NULL },
    };
    g_autofree char *within = words_take_option(words, "within");
    g_autofree char *again = words_take_option(words, "again");

    for (size_t i = 0; *words && i < G_N_ELEMENTS(kinds); i++) {
        if (g_str_equal(*words, kinds[i].word)) {
            Step *step;

            if (kinds[i].take_device &&
                !kinds[i].take_device(reader, words + 1, error)) {
                return false;
            }
            step = reader_add_step(reader, kinds[i].kind);
            step->time_ns = reader->held ? 0 : DEFAULT_WITHIN_NS;
            return (!within || reader_time(within, &step->time_ns, error)) &&
                   (!again || reader_time(again, &step->again_ns, error)) &&
                   (!(step->time_ns || step->again_ns) ||
                    reader_needs_running_guest(reader, error)) &&
                   kinds[i].read(reader, step, words + 1, error);
        }
    }
    return vidadc_fail(
        error,
        "cannot expect '%s'; there are: console, prompt, exit, register, "
        "no-findings, no-errors, finding, no-finding, frame, fired, picture, "
        "timings, no-crash, success",
        *words ? *words : "");
}
