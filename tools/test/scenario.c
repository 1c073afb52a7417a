/* SPDX-License-Identifier: MIT */
/* A scenario's lines, and its head: the lines that describe the machine. */
#include "test/scenario-reader.h"

#include <string.h>

#include "core/error.h"
#include "machine/linux/initramfs.h"
#include "machine/mode-argument.h"
#include "util/text-file.h"
#include "util/user-files.h"

#define MAGIC "vidadc-scenario"
#define VERSION "1"
/* An option is to blame. */
#define NO_LINE (-1)

typedef struct Reading {
    ScenarioReader reader;
    const Machine *options;
    bool has_version, in_steps;
    GPtrArray *source_texts, *modules;
    /* The head's lines for a source with on=, which become the first steps */
    GArray *early_lines;
    char **lines;
    /* For each of machine_settings: its text or NULL, and its line or 0 */
    GString *setting_texts[MACHINE_MAX_SETTINGS];
    int setting_lines[MACHINE_MAX_SETTINGS];
} Reading;

static void reading_clear(Reading *reading)
{
    g_ptr_array_unref(reading->source_texts);
    g_ptr_array_unref(reading->modules);
    g_array_unref(reading->early_lines);
    for (int i = 0; i < MACHINE_MAX_SETTINGS; i++) {
        if (reading->setting_texts[i]) {
            g_string_free(reading->setting_texts[i], true);
        }
    }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, reading_clear)

static void step_free(void *data)
{
    Step *step = data;

    g_ref_string_release(step->line);
    g_free(step->property);
    g_free(step->text);
    g_free(step);
}

void scenario_free(Scenario *scenario)
{
    g_free(scenario->path);
    machine_clear(&scenario->machine);
    g_ptr_array_unref(scenario->steps);
    g_hash_table_unref(scenario->references);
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
    if (g_str_equal(word, "mode")) {
        g_autofree char *path = scenario_path(scenario, value);

        return mode_argument_read(value, path, NULL, error);
    }
    if (g_str_equal(word, "picture")) {
        char *path = scenario_path(scenario, value);

        user_files_note_input(path);
        return path;
    }
    return g_strdup(value);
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

/* The first word may have commas itself. */
static char *join_with_commas(char **words)
{
    GString *text = g_string_new(*words);

    while (*++words) {
        g_autofree char *quoted = qemu_quote(*words);

        g_string_append_printf(text, ",%s", quoted);
    }
    return g_string_free(text, false);
}

static bool read_chip(Reading *reading, char **words, GError **error)
{
    Scenario *scenario = reading->reader.scenario;
    g_auto(BenchOptions) trial = { .chip_text = join_with_commas(words) };
    g_autofree char *where =
        g_strdup_printf("%s:%d", scenario->path, reading->reader.line_number);

    if (scenario->machine.bench.chip_text) {
        bench_tell_of_repeated_chip(where, trial.chip_text);
    }
    replace(&scenario->machine.bench.chip_text, trial.chip_text);
    return bench_options_resolve(&trial, NULL, error);
}

/* An option for the same place wins, as over any other line of the head. */
static void note_device(Reading *reading, const MachineSetting *setting,
                        char **words)
{
    Scenario *scenario = reading->reader.scenario;
    char **option = machine_texts(reading->options, setting);
    g_autofree char *folder = g_path_get_dirname(scenario->path);
    g_autofree char *typed = join_with_commas(words);
    g_autofree char *text = device_text_in_folder(typed, folder);

    while (option && *option && !device_texts_share_place(*option, text)) {
        option++;
    }
    if (!option || !*option) {
        machine_add_text(&scenario->machine, setting, text);
    }
    reading->setting_lines[setting - machine_settings] =
        reading->reader.line_number;
}

static void note_setting(Reading *reading, const MachineSetting *setting,
                         const char *word)
{
    GString **text = &reading->setting_texts[setting - machine_settings];

    if (!*text) {
        *text = g_string_new(word);
    } else if (setting->kind == SETTING_LIST) {
        g_string_append(g_string_append_c(*text, ','), word);
    } else {
        g_string_assign(*text, word);
    }
    reading->setting_lines[setting - machine_settings] =
        reading->reader.line_number;
}

static bool read_head(Reading *reading, char **words, GError **error)
{
    Scenario *scenario = reading->reader.scenario;
    const char *key = words[0], *value = words[1];
    const MachineSetting *setting = machine_find_setting(key);
    g_autofree char *path = value ? scenario_path(scenario, value) : NULL;

    if (reading->in_steps) {
        return vidadc_fail(error, "'%s' must come before the first step", key);
    }
    if (value && setting && setting->kind == SETTING_DEVICE) {
        note_device(reading, setting, words + 1);
        return true;
    }
    if (value && g_str_equal(key, "chip")) {
        return read_chip(reading, words + 1, error);
    }
    if (!value || (words[2] && !(setting && setting->kind == SETTING_LIST))) {
        return vidadc_fail(error, "'%s' takes one word", key);
    }
    if (setting) {
        for (char **word = words + 1; *word; word++) {
            note_setting(reading, setting,
                         setting->kind == SETTING_PATH ? path : *word);
        }
        return true;
    }
    g_ptr_array_add(reading->modules, g_strdup(path));
    if (g_file_test(path, G_FILE_TEST_IS_DIR)) {
        return vidadc_fail(error,
                           "module '%s' is a folder; a scenario runs no "
                           "Makefile, so give it with --module",
                           path);
    }
    /* The option replaces it, so it may well be gone. */
    return reading->options->linux_guest.modules ||
           initramfs_check_module(path, NULL, NULL, error);
}

static void apply_options(Reading *reading)
{
    const Machine *options = reading->options;
    Machine *machine = &reading->reader.scenario->machine;

    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        const GString *own = reading->setting_texts[setting - machine_settings];

        if (own) {
            machine_add_text(machine, setting, own->str);
        }
        for (char **text = machine_texts(options, setting); text && *text;
             text++) {
            machine_add_text(machine, setting, *text);
        }
    }
    replace(&machine->bench.chip_text, options->bench.chip_text);
    replace(&machine->bench.mode_text, options->bench.mode_text);
    for (char **text = options->bench.source_texts; text && *text; text++) {
        g_ptr_array_add(reading->source_texts, g_strdup(*text));
    }
    machine->qemu_arguments = options->qemu_arguments;
    machine->semihosting = options->semihosting;
    machine->gdb_port = options->gdb_port;
}

static bool read_early_lines(Reading *reading, GError **error)
{
    ScenarioReader *reader = &reading->reader;
    ScenarioReader early = { .scenario = reader->scenario };
    bool good = true;

    for (guint i = 0; good && i < reading->early_lines->len; i++) {
        g_auto(GStrv) words = NULL;

        early.line_number = g_array_index(reading->early_lines, int, i);
        early.line = g_ref_string_new(reading->lines[early.line_number - 1]);
        good = g_shell_parse_argv(early.line, NULL, &words, error) &&
               scenario_read_step(&early, words, error);
        g_ref_string_release(early.line);
    }
    reader->line_number = good ? reader->line_number : early.line_number;
    return good;
}

static bool end_head(Reading *reading, GError **error)
{
    ScenarioReader *reader = &reading->reader;
    Machine *machine = &reader->scenario->machine;
    const MachineSetting *blamed = NULL;

    reading->in_steps = true;
    apply_options(reading);
    machine->bench.source_texts =
        g_strdupv((char **)reading->source_texts->pdata);
    if (reading->options->linux_guest.modules) {
        machine->linux_guest.modules =
            g_strdupv(reading->options->linux_guest.modules);
    } else if (reading->modules->len) {
        machine->linux_guest.modules =
            g_strdupv((char **)reading->modules->pdata);
    }
    if (machine_resolve(machine, NULL, &blamed, error)) {
        reader->scenario->centre = corner_centre(machine->bench.source);
        return read_early_lines(reading, error);
    }
    if (blamed && machine_texts(reading->options, blamed)) {
        reader->line_number = NO_LINE;
    } else if (blamed && reading->setting_lines[blamed - machine_settings]) {
        reader->line_number = reading->setting_lines[blamed - machine_settings];
    }
    return false;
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

/* It holds from here on, and may stand in the head or among the steps. */
static bool read_allow(Scenario *scenario, char **ids, GError **error)
{
    g_autofree char *list = g_strjoinv(",", ids);

    return *ids ? findings_allow(&scenario->policy, list, error)
                : vidadc_fail(error, "the form is: allow ID...");
}

static bool read_line(Reading *reading, const char *line, GError **error)
{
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
    if (g_str_equal(words[0], "allow")) {
        return read_allow(reading->reader.scenario, words + 1, error);
    }
    if (machine_find_setting(words[0]) || g_str_equal(words[0], "chip") ||
        g_str_equal(words[0], "module")) {
        return read_head(reading, words, error);
    }
    if (!reading->in_steps && g_str_equal(words[0], "source") && words[1]) {
        g_autofree char *name = words_take_option(words, "on");

        if (name) {
            g_array_append_val(reading->early_lines,
                               reading->reader.line_number);
        }
        return name || read_first_source(reading, words + 1, error);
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

static bool read_lines(Reading *reading, GError **error)
{
    char **lines = reading->lines;
    ScenarioReader *reader = &reading->reader;
    bool good = true;

    for (int i = 0; good && lines[i] && (lines[i][0] || lines[i + 1]); i++) {
        reader->line_number = i + 1;
        reader->line = g_ref_string_new(g_strstrip(lines[i]));
        good = read_line(reading, reader->line, error);
        g_clear_pointer(&reader->line, g_ref_string_release);
    }
    good = good && (reading->in_steps || end_head(reading, error));
    if (good && !expects_something(reader->scenario)) {
        good = vidadc_fail(error, "without an 'expect' it could never fail");
    }
    if (reader->line_number != NO_LINE) {
        g_prefix_error(error, "%s:%d: ", reader->scenario->path,
                       MAX(reader->line_number, 1));
    }
    return good;
}

Scenario *scenario_parse(const char *path, const char *text,
                         const Machine *options, const FindingsPolicy *policy,
                         GError **error)
{
    g_auto(GStrv) lines = g_strsplit(text, "\n", 0);
    g_autoptr(Scenario) scenario = g_new0(Scenario, 1);
    g_auto(Reading) reading = {
        .reader.scenario = scenario,
        .early_lines = g_array_new(false, false, sizeof(int)),
        .lines = lines,
        .options = options,
        .source_texts = g_ptr_array_new_null_terminated(1, g_free, true),
        .modules = g_ptr_array_new_null_terminated(1, g_free, true),
    };
    bool good;

    scenario->path = g_strdup(path);
    scenario->machine = (Machine){ .guest = GUEST_FIRMWARE, .paced = true };
    scenario->policy = *policy;
    scenario->steps = g_ptr_array_new_with_free_func(step_free);
    scenario->references = references_new();
    good = read_lines(&reading, error);
    /* Its pictures need not wait in memory while other scenarios run. */
    for (guint i = 1; good && i < scenario->machine.devices->len; i++) {
        bench_options_clear(
            &((Device *)scenario->machine.devices->pdata[i])->own_bench);
    }
    bench_options_clear(&scenario->machine.bench);
    return good ? g_steal_pointer(&scenario) : NULL;
}

Scenario *scenario_read(const char *path, const Machine *options,
                        const FindingsPolicy *policy, GError **error)
{
    g_autofree char *text = text_file_read(path, error);

    return text ? scenario_parse(path, text, options, policy, error) : NULL;
}
