/* SPDX-License-Identifier: MIT */
/* Reads a scenario's steps. */
#include <string.h>

#include "capture/capture.h"
#include "chip/poke.h"
#include "core/error.h"
#include "machine/keys.h"
#include "test/scenario.h"

#define DEFAULT_WITHIN_NS (2 * VIDADC_NS_PER_S)
#define MAX_TIME_S 3600
#define MAX_PSNR_DB 200

static Step *add_step(ScenarioReader *reader, StepKind kind)
{
    Step *step = g_new0(Step, 1);

    step->kind = kind;
    step->line_number = reader->line_number;
    step->line = g_ref_string_acquire(reader->line);
    g_ptr_array_add(reader->scenario->steps, step);
    return step;
}

static void add_setting(ScenarioReader *reader, const char *object,
                        const char *property, const char *value)
{
    Step *step = add_step(reader, STEP_SET);

    step->object = object;
    step->property = g_strdup(property);
    step->text = g_strdup(value);
}

static bool read_time(const char *text, int64_t *time_ns, GError **error)
{
    char *unit;
    double number = g_ascii_strtod(text, &unit);
    double seconds = g_str_equal(unit, "s")    ? number
                     : g_str_equal(unit, "ms") ? number / 1e3
                     : g_str_equal(unit, "us") ? number / 1e6
                                               : -1;

    if (unit == text || !(seconds >= 0 && seconds <= MAX_TIME_S)) {
        return vidadc_fail(error,
                           "'%s' is not a time such as 250us, 40ms or 1.5s, "
                           "up to %ds",
                           text, MAX_TIME_S);
    }
    *time_ns = vidadc_div_round((int64_t)(seconds * 1e12), 1000);
    return true;
}

static bool read_byte(const char *text, int64_t *value, GError **error)
{
    const char *digits = g_ascii_strncasecmp(text, "0x", 2) ? text : text + 2;

    return g_ascii_string_to_unsigned(digits, 16, 0, UINT8_MAX,
                                      (guint64 *)value, NULL) ||
           vidadc_fail(error, "'%s' is not a byte in hexadecimal", text);
}

static bool read_register(const ScenarioReader *reader, const char *text,
                          int64_t *address, GError **error)
{
    const VidadcChip *chip = reader->bench->chip;

    return read_byte(text, address, error) &&
           (vidadc_chip_register_kind(chip, (uint8_t)*address) !=
                VIDADC_REGISTER_ABSENT ||
            vidadc_fail(error, "the %s has no register %s",
                        vidadc_chip_model(chip)->name, text));
}

static bool needs_capture(const ScenarioReader *reader, GError **error)
{
    const Machine *machine = &reader->scenario->machine;

    return !machine->board.name || machine->board.has_capture ||
           vidadc_fail(error, "this needs a capture device; place one with the "
                              "line 'capture ADDRESS'");
}

static bool needs_firmware(const ScenarioReader *reader, GError **error)
{
    return reader->scenario->machine.guest == GUEST_FIRMWARE ||
           vidadc_fail(error, "this is for firmware, not for the Linux guest");
}

static bool needs_running_guest(const ScenarioReader *reader, GError **error)
{
    return !reader->held ||
           vidadc_fail(error, "the guest is held; 'release' lets it go on");
}

/* Takes KEY=VALUE out of @words, and returns the value or NULL. */
static char *take_option(char **words, const char *key)
{
    size_t length = strlen(key);

    for (; *words; words++) {
        if (!strncmp(*words, key, length) && (*words)[length] == '=') {
            g_autofree char *word = *words;

            memmove(words, words + 1, g_strv_length(words) * sizeof(*words));
            return g_strdup(word + length + 1);
        }
    }
    return NULL;
}

static bool has_words(char **words, guint count, const char *form,
                      GError **error)
{
    return g_strv_length(words) == count ||
           vidadc_fail(error, "the form is: %s", form);
}

static bool read_source(ScenarioReader *reader, char **words, GError **error)
{
    if (!*words) {
        return vidadc_fail(error, "the form is: source KEY=VALUE...");
    }
    for (; *words; words++) {
        g_autofree char *value =
            scenario_source_value(reader->scenario, *words, error);
        g_autofree char *spelled = NULL;

        if (!value || !vidadc_source_set(reader->bench->source, *words, value,
                                         0, error)) {
            return false;
        }
        spelled = vidadc_source_get(reader->bench->source, *words);
        add_setting(reader, MACHINE_SOURCE_ID, *words, spelled);
        if (g_str_equal(*words, "encoding") &&
            keys_have_input_switch(&reader->scenario->machine)) {
            add_step(reader, STEP_INPUT)->text = g_strdup(spelled);
        }
    }
    return true;
}

static bool read_input(ScenarioReader *reader, char **words, GError **error)
{
    const VidadcProperty *encoding =
        vidadc_property_find(vidadc_source_properties, "encoding", NULL);

    add_step(reader, STEP_INPUT)->text = g_strdup(*words);
    if (!*words || words[1] || !g_strv_contains(encoding->choices, *words)) {
        return vidadc_fail(error, "the form is: input rgb|ypbpr");
    }
    return keys_have_input_switch(&reader->scenario->machine) ||
           vidadc_fail(error, "only our Linux viewer and our firmware for the "
                              "capture device have an input switch");
}

/* Returns the properties of the device that has the fault, or NULL. */
static const VidadcProperty *find_fault(const ScenarioReader *reader,
                                        const char *name, const char **object,
                                        GError **error)
{
    g_autofree char *counter = g_strdup_printf("fault-%s-fired", name);

    if (vidadc_property_find(vidadc_chip_fault_properties, counter, NULL)) {
        *object = MACHINE_CHIP_ID;
        return vidadc_chip_fault_properties;
    }
    if (vidadc_property_find(vidadc_capture_fault_properties, counter, NULL)) {
        *object = MACHINE_CAPTURE_ID;
        return needs_capture(reader, error) ? vidadc_capture_fault_properties
                                            : NULL;
    }
    vidadc_fail(error,
                "no fault '%s'; there are: nack-address, nack-data, "
                "corrupt-read, stuck-bit, reset, dma-error, drop-frame, "
                "lost-interrupt",
                name);
    return NULL;
}

static bool read_fault(ScenarioReader *reader, char **words, GError **error)
{
    /* The length comes last, as it arms the fault. NULL: it must be given. */
    static const char *const defaults[][2] = { { "register", NULL },
                                               { "bit", "0" },
                                               { "level", "0" },
                                               { "start", "0" },
                                               { "length", "1" } };
    const char *name = words[0] ? words[0] : "", *object;
    const VidadcProperty *table = find_fault(reader, name, &object, error);

    for (size_t i = 0; table && i < G_N_ELEMENTS(defaults); i++) {
        const char *key = defaults[i][0];
        g_autofree char *full = g_strdup_printf("fault-%s-%s", name, key);
        const VidadcProperty *found = vidadc_property_find(table, full, NULL);
        g_autofree char *given = found ? take_option(words + 1, key) : NULL;
        const char *text = given ? given : defaults[i][1];
        g_autofree char *decimal = NULL;
        VidadcProperty plain;
        int64_t number;

        if (!found) {
            continue;
        }
        if (!text) {
            return vidadc_fail(error, "%s needs %s=", name, key);
        }
        plain = (VidadcProperty){ .name = key,
                                  .type = found->type,
                                  .max = found->max };
        if (g_str_equal(key, "register")
                ? !read_register(reader, text, &number, error)
                : !vidadc_property_parse(&plain, &number, text, error)) {
            return false;
        }
        decimal = g_strdup_printf("%d", (int)number);
        add_setting(reader, object, full, decimal);
    }
    return table && (!words[1] || vidadc_fail(error, "%s does not take '%s'",
                                              name, words[1]));
}

static bool expect_register(ScenarioReader *reader, Step *step, char **words,
                            GError **error)
{
    g_autofree char *mask = take_option(words, "mask");
    char *value = *words ? strchr(*words, '=') : NULL;

    if (!value || words[1]) {
        return vidadc_fail(error,
                           "the form is: expect register RR=VV [mask=MM]");
    }
    *value++ = '\0';
    return read_register(reader, *words, &step->address, error) &&
           read_byte(value, &step->number, error) &&
           read_byte(mask ? mask : "ff", &step->mask, error) &&
           ((step->mask && !(step->number & ~step->mask)) ||
            vidadc_fail(error, "the mask must have a bit, and all of %s",
                        value));
}

static bool expect_frame(ScenarioReader *reader, Step *step, char **words,
                         GError **error)
{
    GHashTable *references = reader->scenario->references;
    g_autofree char *psnr = take_option(words, "psnr");
    g_autofree char *levels = take_option(words, "levels");
    g_autofree char *fresh = take_option(words, "fresh");
    g_autofree char *path = NULL;
    char *end = NULL;
    double psnr_db = psnr ? g_ascii_strtod(psnr, &end) : 0;

    if (psnr && (*end || !(psnr_db > 0 && psnr_db <= MAX_PSNR_DB))) {
        return vidadc_fail(error, "'%s' is not a PSNR in dB, such as 38.5",
                           psnr);
    }
    if (levels && !g_str_equal(levels, "any")) {
        return vidadc_fail(error, "levels can only be 'any', not '%s'", levels);
    }
    if (fresh && !g_str_equal(fresh, "on")) {
        return vidadc_fail(error, "fresh can only be 'on', not '%s'", fresh);
    }
    if (fresh &&
        !(needs_capture(reader, error) && needs_running_guest(reader, error))) {
        return false;
    }
    step->fresh = fresh != NULL;
    step->tolerance =
        (FrameTolerance){ psnr_db, levels ? LEVELS_ANY : LEVELS_EQUAL };
    if (!*words) {
        step->reference =
            references_add_source(references, reader->bench->source, error);
    } else if (has_words(
                   words, 1,
                   "expect frame [FILE] [psnr=DB] [levels=any] [fresh=on]",
                   error)) {
        path = scenario_path(reader->scenario, *words);
        step->reference = references_add_file(references, path, error);
    }
    return step->reference != NULL;
}

static bool expect_fired(ScenarioReader *reader, Step *step, char **words,
                         GError **error)
{
    static const VidadcProperty count = { .name = "the count",
                                          .type = VIDADC_PROPERTY_INT,
                                          .max = INT32_MAX };

    if (!has_words(words, 2, "expect fired FAULT COUNT", error)) {
        return false;
    }
    step->property = g_strdup_printf("fault-%s-fired", words[0]);
    return find_fault(reader, words[0], &step->object, error) &&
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
    return needs_firmware(reader, error) &&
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

    return needs_firmware(reader, error) &&
           has_words(words, 1, "expect exit STATUS", error) &&
           vidadc_property_parse(&status, &step->number, *words, error);
}

static bool expect_none_from(ScenarioReader *reader, Step *step, char **words,
                             VidadcSeverity least, GError **error)
{
    g_autofree char *except = take_option(words, "except");

    step->policy = reader->scenario->policy;
    step->policy.can_fail = true;
    step->policy.fail_on = least;
    return has_words(words, 0,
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

static bool read_expectation(ScenarioReader *reader, char **words,
                             GError **error)
{
    static const struct {
        const char *word;
        StepKind kind;
        bool (*read)(ScenarioReader *, Step *, char **, GError **);
    } kinds[] = {
        { "console", STEP_CONSOLE, expect_text },
        { "prompt", STEP_PROMPT, expect_prompt },
        { "exit", STEP_EXIT, expect_exit },
        { "register", STEP_REGISTER, expect_register },
        { "no-findings", STEP_NO_FINDINGS, expect_no_findings },
        { "no-errors", STEP_NO_FINDINGS, expect_no_errors },
        { "finding", STEP_FINDING, expect_finding },
        { "no-finding", STEP_NO_FINDING, expect_finding },
        { "frame", STEP_FRAME, expect_frame },
        { "fired", STEP_FIRED, expect_fired },
    };
    g_autofree char *within = take_option(words, "within");

    for (size_t i = 0; *words && i < G_N_ELEMENTS(kinds); i++) {
        if (g_str_equal(*words, kinds[i].word)) {
            Step *step = add_step(reader, kinds[i].kind);

            step->time_ns = reader->held ? 0 : DEFAULT_WITHIN_NS;
            return (!within || read_time(within, &step->time_ns, error)) &&
                   (!step->time_ns || needs_running_guest(reader, error)) &&
                   kinds[i].read(reader, step, words + 1, error);
        }
    }
    return vidadc_fail(
        error,
        "cannot expect '%s'; there are: console, prompt, exit, register, "
        "no-findings, no-errors, finding, no-finding, frame, fired",
        *words ? *words : "");
}

static bool read_save(ScenarioReader *reader, char **words, GError **error)
{
    add_step(reader, STEP_SAVE)->text = g_strdup(*words);
    return has_words(words, 1, "save NAME.png", error) &&
           (g_regex_match_simple("^[^/]+\\.(png|ppm)$", *words, 0, 0) ||
            vidadc_fail(error,
                        "'%s' must end in .png or .ppm, and name no folder",
                        *words));
}

static bool read_poke(ScenarioReader *reader, char **words, GError **error)
{
    g_autofree char *text = g_strjoinv(" ", words);
    g_autoptr(GArray) writes =
        vidadc_pokes_parse(reader->bench->chip, text, error);

    add_setting(reader, MACHINE_CHIP_ID, "poke", text);
    return writes != NULL;
}

static bool refuse_word(const char *word, GError **error)
{
    g_autoptr(GString) settings = g_string_new(NULL);

    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        g_string_append_printf(settings, "%s, ", setting->name);
    }
    return vidadc_fail(
        error,
        "unknown word '%s'; there are: %schip, module, allow, source, "
        "fault, poke, auto, input, hold, release, send, wait, expect, save",
        word, settings->str);
}

bool scenario_read_step(ScenarioReader *reader, char **words, GError **error)
{
    const char *verb = *words++;

    if (g_str_equal(verb, "source")) {
        return read_source(reader, words, error);
    }
    if (g_str_equal(verb, "fault")) {
        return read_fault(reader, words, error);
    }
    if (g_str_equal(verb, "poke")) {
        return read_poke(reader, words, error);
    }
    if (g_str_equal(verb, "auto")) {
        add_step(reader, STEP_AUTO);
        return has_words(words, 0, "auto", error);
    }
    if (g_str_equal(verb, "input")) {
        return read_input(reader, words, error);
    }
    if (g_str_equal(verb, "hold") || g_str_equal(verb, "release")) {
        reader->held = g_str_equal(verb, "hold");
        reader->scenario->has_holds = true;
        add_step(reader, reader->held ? STEP_HOLD : STEP_RELEASE);
        return has_words(words, 0, verb, error);
    }
    if (g_str_equal(verb, "expect")) {
        return read_expectation(reader, words, error);
    }
    if (g_str_equal(verb, "save")) {
        return read_save(reader, words, error);
    }
    if (g_str_equal(verb, "send")) {
        add_step(reader, STEP_SEND)->text =
            g_strconcat(*words ? *words : "", "\r", NULL);
        return needs_firmware(reader, error) &&
               has_words(words, 1, "send \"TEXT\"", error);
    }
    if (g_str_equal(verb, "wait")) {
        return needs_running_guest(reader, error) &&
               has_words(words, 1, "wait TIME", error) &&
               read_time(*words, &add_step(reader, STEP_WAIT)->time_ns, error);
    }
    return refuse_word(verb, error);
}
