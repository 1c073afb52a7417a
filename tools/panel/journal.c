/* SPDX-License-Identifier: MIT */
#include "panel/journal.h"

#include <math.h>
#include <string.h>

#include "util/options.h"
#include "util/text-file.h"

/* A longer pause is the user's, and the guest has long settled in it. */
#define MAX_WAIT_MS 3000
/* But a source is still warming up for so many time constants. */
#define WARM_UP_TIMES 10
#define LONGEST_STEP_MS 3600000
#define TURNING_MS 500
/* The guest's pace in a scenario is not that of a live run. */
#define PATIENCE " within=60s"
#define BEST_PSNR_DB 50
#define WORST_PSNR_DB 25
#define PSNR_STEP_DB 5

struct Journal {
    const Twin *twin;
    GString *text;
    int64_t last_ns;
    bool held;
    /* The last step's, and where in the text that step begins */
    char *knob;
    size_t step_start;
    char *report; /* the guest's last one since that step */
};

static void add_word(GString *text, const char *before, const char *word)
{
    g_autofree char *quoted = options_quote(word);

    g_string_append_printf(text, "%s%s", before, quoted);
}

/* A scenario's reader mends odd spaces, and refuses curly quotes. */
static bool scenario_can_hold(const char *word)
{
    g_autoptr(GBytes) bytes = g_bytes_new(word, strlen(word));
    g_autofree char *read = text_file_decode(bytes, NULL);

    return !g_strcmp0(read, word) &&
           !g_regex_match_simple("[\n\u2018\u201c\uFFFD]", word, 0, 0);
}

/* The scenario may be saved in any folder, so it needs the path or a copy. */
static char *name_file(Uploads *uploads, const char *path)
{
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *whole = !*path || g_path_is_absolute(path)
                                 ? g_strdup(path)
                                 : g_build_filename(folder, path, NULL);
    const Upload *copy =
        scenario_can_hold(whole) ? NULL : uploads_add_file(uploads, path);

    return g_strdup(copy ? copy->name : whole);
}

static char *name_mode(const char *text)
{
    VidadcMode mode;

    return !scenario_can_hold(text) && vidadc_mode_parse(text, &mode, NULL)
               ? vidadc_mode_format(&mode)
               : g_strdup(text);
}

static void add_line(GString *text, const char *key, const char *value)
{
    g_string_append(text, key);
    add_word(text, " ", value);
    g_string_append_c(text, '\n');
}

static void add_file_line(GString *text, const char *key, const char *path,
                          Uploads *uploads)
{
    g_autofree char *name = name_file(uploads, path);

    add_line(text, key, name);
}

static void add_device_line(GString *text, const char *typed)
{
    g_autofree char *folder = g_get_current_dir();
    g_autofree char *device = device_text_in_folder(typed, folder);

    add_line(text, "device", device);
}

static void describe_source(GString *text, const GArray *settings,
                            Uploads *uploads)
{
    for (guint i = 0; i < settings->len; i++) {
        const Setting *setting = &g_array_index(settings, Setting, i);
        g_autofree char *value = g_str_equal(setting->name, "picture")
                                     ? name_file(uploads, setting->value)
                                 : g_str_equal(setting->name, "mode")
                                     ? name_mode(setting->value)
                                     : g_strdup(setting->value);

        g_string_append_printf(text, "source %s", setting->name);
        add_word(text, "=", value);
        g_string_append_c(text, '\n');
    }
}

static void describe_machine(GString *text, const Machine *machine,
                             Uploads *uploads)
{
    const BenchOptions *bench = &machine->bench;
    const LinuxGuest *guest = &machine->linux_guest;

    if (guest->kernel || guest->kernel_arguments || guest->no_driver ||
        guest->command || guest->share || guest->host_root ||
        machine->semihosting ||
        (machine->qemu_arguments && *machine->qemu_arguments)) {
        g_string_append(text, "# The run had further options, which a "
                              "scenario cannot hold.\n");
    }
    add_line(text, "guest",
             machine->guest == GUEST_LINUX ? "linux" : "firmware");
    for (const MachineSetting *setting = machine_settings; setting->name;
         setting++) {
        for (char **value = machine_texts(machine, setting);
             value && *value && !g_str_equal(setting->name, "guest"); value++) {
            if (setting->kind == SETTING_PATH) {
                add_file_line(text, setting->name, *value, uploads);
            } else if (setting->kind == SETTING_DEVICE) {
                add_device_line(text, *value);
            } else {
                add_line(text, setting->name, *value);
            }
        }
    }
    for (char **module = guest->modules; module && *module; module++) {
        add_file_line(text, "module", *module, uploads);
    }
    add_line(text, "chip",
             bench->chip_text ? bench->chip_text : machine->chip->name);
    describe_source(text, bench->source_settings, uploads);
}

Journal *journal_new(const Twin *twin, Uploads *uploads)
{
    Journal *journal = g_new0(Journal, 1);

    journal->twin = twin;
    journal->text =
        g_string_new("vidadc-scenario 1\n# Saved from the panel.\n");
    describe_machine(journal->text, twin->machine, uploads);
    /* Without a first step, a change to the source would count as power-up. */
    g_string_append(journal->text, "\nwait 0s\n");
    return journal;
}

void journal_free(Journal *journal)
{
    g_string_free(journal->text, true);
    g_free(journal->knob);
    g_free(journal->report);
    g_free(journal);
}

void journal_hear(Journal *journal, const char *line)
{
    g_free(journal->report);
    /* The console has another byte wherever the line has a question mark. */
    journal->report = g_strndup(line, strcspn(line, "?"));
}

static int64_t ms_since_step(const Journal *journal)
{
    return (journal->twin->guest_ns - journal->last_ns) / VIDADC_NS_PER_MS;
}

static int64_t longest_wait_ms(const Journal *journal)
{
    const VidadcSignal *signal = vidadc_source_signal(journal->twin->source);
    int64_t warm_ns = signal->cold_ns + WARM_UP_TIMES * signal->warm_up_ns;

    return MAX(MAX_WAIT_MS, signal->drift_fs ? (warm_ns - journal->last_ns) /
                                                   VIDADC_NS_PER_MS
                                             : 0);
}

/* Lets the guest get as far as it has got now. */
static void catch_up(const Journal *journal, GString *text)
{
    if (journal->held) {
        return;
    }
    for (int64_t ms = MIN(ms_since_step(journal), longest_wait_ms(journal));
         ms > 0; ms -= LONGEST_STEP_MS) {
        g_string_append_printf(text, "wait %dms\n",
                               (int)MIN(ms, LONGEST_STEP_MS));
    }
    if (journal->report) {
        add_word(text, "expect console ", journal->report);
        g_string_append(text, PATIENCE "\n");
    }
}

void journal_add(Journal *journal, const char *knob, const char *format, ...)
{
    GString *text = journal->text;
    va_list list;

    if (knob && !g_strcmp0(knob, journal->knob) && !journal->report &&
        ms_since_step(journal) < TURNING_MS) {
        g_string_truncate(text, journal->step_start);
    } else {
        catch_up(journal, text);
    }
    if (!journal->held) {
        g_clear_pointer(&journal->report, g_free);
    }
    g_free(journal->knob);
    journal->knob = g_strdup(knob);
    journal->step_start = text->len;
    journal->last_ns = journal->twin->guest_ns;
    va_start(list, format);
    g_string_append_vprintf(text, format, list);
    va_end(list);
    g_string_append_c(text, '\n');
}

void journal_add_source(Journal *journal, bool is_knob, const char *name,
                        const char *value)
{
    g_autofree char *quoted = options_quote(value);

    journal_add(journal, is_knob ? name : NULL, "source %s=%s", name, quoted);
}

void journal_set_held(Journal *journal, bool held)
{
    journal_add(journal, NULL, held ? "hold" : "release");
    journal->held = held;
}

/* The ids of those from the severity @least on, each once */
static GStrv list_ids(const GArray *findings, VidadcSeverity least)
{
    GPtrArray *ids = g_ptr_array_new();

    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        if (finding->severity >= least &&
            !g_ptr_array_find_with_equal_func(ids, finding->id, g_str_equal,
                                              NULL)) {
            g_ptr_array_add(ids, g_strdup(finding->id));
        }
    }
    g_ptr_array_add(ids, NULL);
    return (GStrv)g_ptr_array_free(ids, false);
}

static void expect_no_others(GString *text, GStrv ids, const char *within)
{
    g_autofree char *list = g_strjoinv(",", ids);

    g_string_append_printf(text, "expect no-findings%s%s%s\n",
                           *ids ? " except=" : "", list, within);
}

void journal_add_cured(Journal *journal, const char *id, const GArray *left)
{
    /* Given time, the guest might make up for a cure that does not work. */
    const char *within = journal->held ? "" : " within=0s";
    g_auto(GStrv) all = list_ids(left, VIDADC_SEVERITY_NOTE);
    g_auto(GStrv) severe = list_ids(left, VIDADC_SEVERITY_WARNING);

    if (!g_strv_contains((const char *const *)all, id)) {
        g_string_append_printf(journal->text, "expect no-finding %s%s\n", id,
                               within);
    }
    expect_no_others(journal->text, severe, within);
}

/* Noise differs from frame to frame, so it asks for a step less than it saw. */
static void expect_frame(GString *text, RecordedPicture picture,
                         const char *within)
{
    g_string_append(text, "expect frame");
    if (!isinf(picture.psnr_db)) {
        int steps = (int)MIN(picture.psnr_db, BEST_PSNR_DB) / PSNR_STEP_DB;

        g_string_append_printf(text, " psnr=%d", (steps - 1) * PSNR_STEP_DB);
    }
    g_string_append_printf(text, "%s%s\n",
                           picture.is_captured ? " fresh=on" : "", within);
}

char *journal_scenario(const Journal *journal, const GArray *findings,
                       RecordedPicture picture)
{
    GString *text = g_string_new(journal->text->str);
    const char *within = journal->held ? "" : PATIENCE;
    g_auto(GStrv) severe = list_ids(findings, VIDADC_SEVERITY_WARNING);

    catch_up(journal, text);
    for (char **id = severe; *id; id++) {
        g_string_append_printf(text, "expect finding %s%s\n", *id, within);
    }
    expect_no_others(text, severe, within);
    if (picture.psnr_db >= WORST_PSNR_DB) {
        expect_frame(text, picture, within);
    }
    return g_string_free(text, false);
}
