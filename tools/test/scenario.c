/* SPDX-License-Identifier: MIT */
/* A scenario's lines, and its head: the lines that say what is on the bench. */
#include "test/scenario.h"

#include <string.h>

#include "core/error.h"
#include "util/text-file.h"

#define MAGIC "vidadc-scenario"
#define VERSION "1"

typedef struct Reading {
    ScenarioReader reader;
    const ScenarioOverrides *overrides;
    bool has_version, in_steps;
    char *guest;
    GPtrArray *source_texts, *modules;
} Reading;

static void step_free(void *data)
{
    Step *step = data;

    g_free(step->line);
    g_free(step->property);
    g_free(step->text);
    frame_clear(&step->frame);
    g_free(step);
}

void scenario_free(Scenario *scenario)
{
    g_free(scenario->path);
    g_free(scenario->plan.source_object);
    g_free(scenario->plan.chip_device);
    g_strfreev(scenario->plan.modules);
    firmware_plan_clear(&scenario->plan.firmware);
    g_ptr_array_unref(scenario->steps);
    g_free(scenario);
}

char *scenario_path(const Scenario *scenario, const char *name)
{
    g_autofree char *folder = g_path_get_dirname(scenario->path);

    return !name[0] || g_path_is_absolute(name)
               ? g_strdup(name)
               : g_build_filename(folder, name, NULL);
}

char *scenario_source_value(const Scenario *scenario, char *word,
                            GError **error)
{
    char *value = strchr(word, '=');

    if (!value) {
        vidadc_fail(error, "'%s' is not KEY=VALUE", word);
        return NULL;
    }
    *value++ = '\0';
    return g_str_equal(word, "picture") ? scenario_path(scenario, value)
                                        : g_strdup(value);
}

static void replace(char **text, const char *with)
{
    if (with) {
        g_free(*text);
        *text = g_strdup(with);
    }
}

static bool read_first_source(Reading *reading, char **words, GError **error)
{
    /* Each setting is tried alone, so that its own line gets the blame. */
    g_autoptr(VidadcSource) trial = vidadc_source_new();

    for (; *words; words++) {
        g_autofree char *value =
            scenario_source_value(reading->reader.scenario, *words, error);
        g_autofree char *quoted = value ? qemu_quote(value) : NULL;

        if (!value || !vidadc_source_set(trial, *words, value, 0, error)) {
            return false;
        }
        g_ptr_array_add(reading->source_texts,
                        g_strconcat(*words, "=", quoted, NULL));
    }
    return vidadc_source_start(trial, 0, error);
}

static bool check_guest(const char *name, GError **error)
{
    return g_str_equal(name, "firmware") || g_str_equal(name, "linux") ||
           vidadc_fail(error, "no guest '%s'; there are firmware and linux",
                       name);
}

static bool check_chip(const char *text, GError **error)
{
    g_auto(BenchOptions) trial = { .chip_text = g_strdup(text) };

    return bench_options_resolve(&trial, NULL, error);
}

static bool check_capture(const char *place, GError **error)
{
    g_autofree char *device = g_str_equal(place, "none")
                                  ? g_strdup(place)
                                  : firmware_capture_device(place, error);

    return device != NULL;
}

static bool read_head(Reading *reading, char **words, GError **error)
{
    Scenario *scenario = reading->reader.scenario;
    FirmwarePlan *firmware = &scenario->plan.firmware;
    const char *key = words[0], *value = words[1];
    g_autofree char *path = value ? scenario_path(scenario, value) : NULL;

    if (reading->in_steps) {
        return vidadc_fail(error, "'%s' must come before the first step", key);
    }
    if (!value || words[2]) {
        return vidadc_fail(error, "'%s' takes one word", key);
    }
    if (g_str_equal(key, "guest")) {
        replace(&reading->guest, value);
        return check_guest(value, error);
    }
    if (g_str_equal(key, "chip")) {
        replace(&reading->reader.bench.chip_text, value);
        return check_chip(value, error);
    }
    if (g_str_equal(key, "firmware")) {
        replace(&firmware->elf, path);
        return reading->overrides->firmware.elf ||
               firmware_check_elf(path, error);
    }
    if (g_str_equal(key, "capture")) {
        replace(&firmware->capture, value);
        return check_capture(value, error);
    }
    if (g_str_equal(key, "module")) {
        g_ptr_array_add(reading->modules, g_strdup(path));
        return g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
               vidadc_fail(error, "there is no module '%s'", path);
    }
    if (g_str_equal(key, "machine")) {
        replace(&firmware->machine, value);
        return firmware_check_machine(value, error);
    }
    replace(&firmware->i2c_bus, value);
    return true;
}

static bool end_head(Reading *reading, GError **error)
{
    const ScenarioOverrides *over = reading->overrides;
    BenchOptions *bench = &reading->reader.bench;
    RunPlan *plan = &reading->reader.scenario->plan;

    reading->in_steps = true;
    replace(&reading->guest, over->guest);
    replace(&bench->chip_text, over->bench.chip_text);
    replace(&bench->mode_text, over->bench.mode_text);
    replace(&plan->firmware.elf, over->firmware.elf);
    replace(&plan->firmware.machine, over->firmware.machine);
    replace(&plan->firmware.capture, over->firmware.capture);
    replace(&plan->firmware.i2c_bus, over->firmware.i2c_bus);
    for (char **text = over->bench.source_texts; text && *text; text++) {
        g_ptr_array_add(reading->source_texts, g_strdup(*text));
    }
    bench->source_texts = g_strdupv((char **)reading->source_texts->pdata);
    if (reading->modules->len) {
        plan->modules = g_strdupv((char **)reading->modules->pdata);
    }
    plan->paced = true;
    plan->bare_metal =
        !reading->guest || g_str_equal(reading->guest, "firmware");
    if (plan->bare_metal ? !!plan->modules
                         : firmware_has_options(&plan->firmware)) {
        return vidadc_fail(error, "'module' is for the Linux guest only, and "
                                  "'firmware', 'machine', 'capture' and "
                                  "'i2c-bus' are for firmware only");
    }
    if (!bench_options_resolve(bench, NULL, error)) {
        return false;
    }
    run_plan_describe_bench(bench, plan);
    return true;
}

static bool read_version(Reading *reading, char **words, GError **error)
{
    reading->has_version = true;
    if (!g_str_equal(words[0], MAGIC) || !words[1] || words[2]) {
        return vidadc_fail(error, "a scenario begins with the line '" MAGIC
                                  " " VERSION "'");
    }
    return g_str_equal(words[1], VERSION) ||
           vidadc_fail(error, "this vidadc reads version " VERSION ", not %s",
                       words[1]);
}

static bool read_line(Reading *reading, const char *line, GError **error)
{
    static const char *const head_words[] = { "guest",   "chip",    "firmware",
                                              "machine", "capture", "i2c-bus",
                                              "module",  NULL };
    g_auto(GStrv) words = NULL;

    if (!line[0] || line[0] == '#') {
        return true;
    }
    if (strstr(line, "\uFFFD")) {
        return vidadc_fail(error, "this is not UTF-8; save the file as that");
    }
    if (strstr(line, "\u201c") || strstr(line, "\u2018")) {
        return vidadc_fail(error, "quotes must be straight ones");
    }
    if (!g_shell_parse_argv(line, NULL, &words, NULL)) {
        return vidadc_fail(error,
                           "a quote is not closed, or a \\ ends the line");
    }
    if (!reading->has_version) {
        return read_version(reading, words, error);
    }
    if (g_strv_contains(head_words, words[0])) {
        return read_head(reading, words, error);
    }
    if (!reading->in_steps && g_str_equal(words[0], "source") && words[1]) {
        return read_first_source(reading, words + 1, error);
    }
    return (reading->in_steps || end_head(reading, error)) &&
           scenario_read_step(&reading->reader, words, error);
}

static bool expects_something(const Scenario *scenario)
{
    for (guint i = 0; i < scenario->steps->len; i++) {
        if (((Step *)scenario->steps->pdata[i])->kind >= STEP_CONSOLE) {
            return true;
        }
    }
    return false;
}

static bool read_lines(Reading *reading, char **lines, GError **error)
{
    ScenarioReader *reader = &reading->reader;
    bool good = true;

    for (int i = 0; good && lines[i] && (lines[i][0] || lines[i + 1]); i++) {
        reader->line_number = i + 1;
        reader->line = g_strstrip(lines[i]);
        good = read_line(reading, reader->line, error);
    }
    if (good && !expects_something(reader->scenario)) {
        good = vidadc_fail(error, "without an 'expect' it could never fail");
    }
    g_prefix_error(error, "%s:%d: ", reader->scenario->path,
                   MAX(reader->line_number, 1));
    return good;
}

Scenario *scenario_read(const char *path, const ScenarioOverrides *overrides,
                        GError **error)
{
    g_autofree char *text = text_file_read(path, error);
    g_auto(GStrv) lines = text ? g_strsplit(text, "\n", 0) : NULL;
    g_autoptr(Scenario) scenario = g_new0(Scenario, 1);
    g_autoptr(GPtrArray) sources =
        g_ptr_array_new_null_terminated(1, g_free, true);
    g_autoptr(GPtrArray) modules =
        g_ptr_array_new_null_terminated(1, g_free, true);
    Reading reading = { .reader.scenario = scenario,
                        .overrides = overrides,
                        .source_texts = sources,
                        .modules = modules };
    bool good;

    scenario->path = g_strdup(path);
    scenario->steps = g_ptr_array_new_with_free_func(step_free);
    good = lines && read_lines(&reading, lines, error);
    g_free(reading.guest);
    bench_options_clear(&reading.reader.bench);
    return good ? g_steal_pointer(&scenario) : NULL;
}

bool scenario_overrides_check(const ScenarioOverrides *overrides,
                              GError **error)
{
    const FirmwarePlan *firmware = &overrides->firmware;
    g_auto(BenchOptions) trial = {
        .chip_text = g_strdup(overrides->bench.chip_text),
        .mode_text = g_strdup(overrides->bench.mode_text),
        .source_texts = g_strdupv(overrides->bench.source_texts),
    };

    return (!overrides->guest || check_guest(overrides->guest, error)) &&
           (!firmware->elf || firmware_check_elf(firmware->elf, error)) &&
           (!firmware->machine ||
            firmware_check_machine(firmware->machine, error)) &&
           (!firmware->capture || check_capture(firmware->capture, error)) &&
           bench_options_resolve(&trial, NULL, error);
}
