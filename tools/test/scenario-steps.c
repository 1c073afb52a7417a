/* SPDX-License-Identifier: MIT */
/* Reads a scenario's steps, except for its expectations. */
#include <string.h>

#include "capture/capture.h"
#include "chip/description.h"
#include "chip/poke.h"
#include "core/error.h"
#include "machine/keys.h"
#include "machine/mode-argument.h"
#include "test/scenario-reader.h"

#define MAX_TIME_S 3600

Step *reader_add_step(ScenarioReader *reader, StepKind kind)
{
    Step *step = g_new0(Step, 1);

    step->kind = kind;
    step->device = reader->device;
    step->names_device = reader->names_device;
    step->line_number = reader->line_number;
    step->line = g_ref_string_acquire(reader->line);
    g_ptr_array_add(reader->scenario->steps, step);
    return step;
}

static void add_setting(ScenarioReader *reader, const char *object,
                        const char *property, const char *value)
{
    Step *step = reader_add_step(reader, STEP_SET);

    step->object = object;
    step->property = g_strdup(property);
    step->text = g_strdup(value);
}

bool reader_time(const char *text, int64_t *time_ns, GError **error)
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

static bool read_hexadecimal(const char *text, guint64 max, int64_t *value)
{
    const char *digits = g_ascii_strncasecmp(text, "0x", 2) ? text : text + 2;

    return g_ascii_string_to_unsigned(digits, 16, 0, max, (guint64 *)value,
                                      NULL);
}

bool reader_byte(const char *text, int64_t *value, GError **error)
{
    return read_hexadecimal(text, UINT8_MAX, value) ||
           vidadc_fail(error, "'%s' is not a byte in hexadecimal", text);
}

bool reader_register(const ScenarioReader *reader, const char *text,
                     int64_t *address, GError **error)
{
    const Device *device = reader->device;
    guint last = device->memory ? device->memory->len - 1 : 0;

    if (!device->chip) {
        return read_hexadecimal(text, last, address) ||
               vidadc_fail(error, "%s has no register %s; its last is %02x",
                           device->name, text, last);
    }
    return reader_byte(text, address, error) &&
           (vidadc_register_kind(device->chip, (uint8_t)*address) !=
                VIDADC_REGISTER_ABSENT ||
            vidadc_fail(error, "the %s has no register %s", device->type,
                        text));
}

bool reader_take_device(ScenarioReader *reader, char **words, GError **error)
{
    g_autofree char *name = words_take_option(words, "on");

    if (name) {
        reader->names_device = true;
        reader->device =
            devices_find(reader->scenario->machine.devices, name, error);
    }
    return reader->device != NULL;
}

bool reader_take_digitizer(ScenarioReader *reader, char **words, GError **error)
{
    return reader_take_device(reader, words, error) &&
           (reader->device->chip ||
            vidadc_fail(error, "this is for a digitizer, which %s is not",
                        reader->device->name));
}

bool reader_is_on_first_chip(const ScenarioReader *reader)
{
    return reader->device == machine_chip(&reader->scenario->machine);
}

bool reader_needs_capture(const ScenarioReader *reader, GError **error)
{
    if (!reader_is_on_first_chip(reader)) {
        return vidadc_fail(error, "this needs a capture device, which only the "
                                  "first digitizer can have");
    }
    return machine_captures(&reader->scenario->machine) ||
           vidadc_fail(error, "this needs a capture device; place one with the "
                              "line 'capture ADDRESS'");
}

bool reader_needs_firmware(const ScenarioReader *reader, GError **error)
{
    return reader->scenario->machine.guest == GUEST_FIRMWARE ||
           vidadc_fail(error, "this is for firmware, not for the Linux guest");
}

bool reader_needs_plain_viewer(const ScenarioReader *reader, GError **error)
{
    return reader->scenario->machine.linux_guest.plain_viewer ||
           vidadc_fail(error, "this needs the Linux guest, and the line "
                              "'auto-adjust off'");
}

bool reader_needs_running_guest(const ScenarioReader *reader, GError **error)
{
    return !reader->held ||
           vidadc_fail(error, "the guest is held; 'release' lets it go on");
}

char *words_take_option(char **words, const char *key)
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

bool words_count_is(char **words, guint count, const char *form, GError **error)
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

        if (!value || !vidadc_source_set(reader->device->bench->source, *words,
                                         value, 0, error)) {
            return false;
        }
        spelled = vidadc_source_get(reader->device->bench->source, *words);
        add_setting(reader, reader->device->source_id, *words, spelled);
        if (g_str_equal(*words, "encoding") &&
            reader_is_on_first_chip(reader) &&
            keys_have_input_switch(&reader->scenario->machine)) {
            reader_add_step(reader, STEP_INPUT)->text = g_strdup(spelled);
        }
    }
    return true;
}

static bool read_input(ScenarioReader *reader, char **words, GError **error)
{
    const VidadcProperty *encoding =
        vidadc_property_find(vidadc_source_properties, "encoding", NULL);

    reader_add_step(reader, STEP_INPUT)->text = g_strdup(*words);
    if (!*words || words[1] || !g_strv_contains(encoding->choices, *words)) {
        return vidadc_fail(error, "the form is: input rgb|ypbpr");
    }
    return keys_have_input_switch(&reader->scenario->machine) ||
           vidadc_fail(error, "only our Linux viewer and our firmware for the "
                              "capture device have an input switch");
}

const VidadcProperty *reader_find_fault(const ScenarioReader *reader,
                                        const char *name, const char **object,
                                        GError **error)
{
    g_autofree char *counter = g_strdup_printf("fault-%s-fired", name);

    if (vidadc_property_find(vidadc_chip_fault_properties, counter, NULL)) {
        *object = reader->device->id;
        return vidadc_chip_fault_properties;
    }
    if (vidadc_property_find(vidadc_capture_fault_properties, counter, NULL)) {
        *object = MACHINE_CAPTURE_ID;
        return reader_needs_capture(reader, error)
                   ? vidadc_capture_fault_properties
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
    const VidadcProperty *table =
        reader_find_fault(reader, name, &object, error);

    for (size_t i = 0; table && i < G_N_ELEMENTS(defaults); i++) {
        const char *key = defaults[i][0];
        g_autofree char *full = g_strdup_printf("fault-%s-%s", name, key);
        const VidadcProperty *found = vidadc_property_find(table, full, NULL);
        g_autofree char *given =
            found ? words_take_option(words + 1, key) : NULL;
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
                ? !reader_register(reader, text, &number, error)
                : !vidadc_property_parse(&plain, &number, text, error)) {
            return false;
        }
        decimal = g_strdup_printf("%d", (int)number);
        add_setting(reader, object, full, decimal);
    }
    return table && (!words[1] || vidadc_fail(error, "%s does not take '%s'",
                                              name, words[1]));
}

static bool read_save(ScenarioReader *reader, char **words, GError **error)
{
    reader_add_step(reader, STEP_SAVE)->text = g_strdup(*words);
    return words_count_is(words, 1, "save NAME.png", error) &&
           (g_regex_match_simple("^[^/]+\\.(png|ppm)$", *words, 0, 0) ||
            vidadc_fail(error,
                        "'%s' must end in .png or .ppm, and name no folder",
                        *words));
}

static bool read_poke(ScenarioReader *reader, char **words, GError **error)
{
    g_autofree char *text = g_strjoinv(" ", words);
    g_autoptr(GArray) writes =
        vidadc_pokes_parse(reader->device->bench->chip, text, error);

    add_setting(reader, reader->device->id, "poke", text);
    return writes != NULL;
}

static bool read_prefer(ScenarioReader *reader, char **words, GError **error)
{
    Step *step = reader_add_step(reader, STEP_PREFER);
    g_autofree char *path = NULL;

    if (!reader_needs_plain_viewer(reader, error) ||
        !words_count_is(words, 1, "prefer MODE", error)) {
        return false;
    }
    path = scenario_path(reader->scenario, *words);
    step->text = mode_argument_read(*words, path, &step->sent.mode, error);
    return step->text != NULL;
}

static bool read_send(ScenarioReader *reader, char **words, GError **error)
{
    Step *step = reader_add_step(reader, STEP_SEND);

    step->text = g_strconcat(*words ? *words : "", "\r", NULL);
    step->number = (int64_t)strlen(step->text);
    return reader_needs_firmware(reader, error) &&
           words_count_is(words, 1, "send \"TEXT\"", error);
}

static bool read_send_bytes(ScenarioReader *reader, char **words,
                            GError **error)
{
    Step *step = reader_add_step(reader, STEP_SEND);
    int64_t byte;

    step->text = g_malloc(g_strv_length(words));
    for (; words[step->number]; step->number++) {
        if (!reader_byte(words[step->number], &byte, error)) {
            return false;
        }
        step->text[step->number] = (char)byte;
    }
    return reader_needs_firmware(reader, error) &&
           (*words || vidadc_fail(error, "the form is: send-bytes HH..."));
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
        "fault, poke, auto, input, prefer, hold, release, send, send-bytes, "
        "wait, expect, save",
        word, settings->str);
}

bool scenario_read_step(ScenarioReader *reader, char **words, GError **error)
{
    static const char *const on_digitizers[] = { "source", "fault", "poke",
                                                 NULL };
    const char *verb = *words++;

    reader->device = machine_chip(&reader->scenario->machine);
    reader->names_device = false;
    /* A file's name may begin with "on=". */
    if ((g_strv_contains(on_digitizers, verb) ||
         (g_str_equal(verb, "save") && *words && words[1])) &&
        !reader_take_digitizer(reader, words, error)) {
        return false;
    }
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
        reader_add_step(reader, STEP_AUTO);
        return words_count_is(words, 0, "auto", error);
    }
    if (g_str_equal(verb, "input")) {
        return read_input(reader, words, error);
    }
    if (g_str_equal(verb, "prefer")) {
        return read_prefer(reader, words, error);
    }
    if (g_str_equal(verb, "hold") || g_str_equal(verb, "release")) {
        reader->held = g_str_equal(verb, "hold");
        reader->scenario->has_holds = true;
        reader_add_step(reader, reader->held ? STEP_HOLD : STEP_RELEASE);
        return words_count_is(words, 0, verb, error);
    }
    if (g_str_equal(verb, "expect")) {
        return scenario_read_expectation(reader, words, error);
    }
    if (g_str_equal(verb, "save")) {
        return read_save(reader, words, error);
    }
    if (g_str_equal(verb, "send")) {
        return read_send(reader, words, error);
    }
    if (g_str_equal(verb, "send-bytes")) {
        return read_send_bytes(reader, words, error);
    }
    if (g_str_equal(verb, "wait")) {
        return reader_needs_running_guest(reader, error) &&
               words_count_is(words, 1, "wait TIME", error) &&
               reader_time(*words, &reader_add_step(reader, STEP_WAIT)->time_ns,
                           error);
    }
    return refuse_word(verb, error);
}
