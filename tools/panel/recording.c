/* SPDX-License-Identifier: MIT */
#include "panel/recording.h"

#include <string.h>

#include "util/options.h"
#include "util/text-file.h"

/* A longer pause is the user's, and the guest has long settled in it. */
#define MAX_WAIT_MS 3000
#define TURNING_MS 500
/* The guest's pace in a scenario is not that of a live run. */
#define PATIENCE "within=60s"
#define BEST_PSNR_DB 50
#define WORST_PSNR_DB 25
#define PSNR_STEP_DB 5

struct Recording {
    GString *text;
    int64_t last_ns;
    /* The last step's, and where in the text that step begins */
    char *knob;
    size_t step_start;

    GMutex lock;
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

Recording *recording_new(const Machine *machine, Uploads *uploads)
{
    Recording *recording = g_new0(Recording, 1);

    recording->text =
        g_string_new("vidadc-scenario 1\n# Saved from the panel.\n");
    describe_machine(recording->text, machine, uploads);
    /* Without a first step, a change to the source would count as power-up. */
    g_string_append(recording->text, "\nwait 0s\n");
    g_mutex_init(&recording->lock);
    return recording;
}

void recording_free(Recording *recording)
{
    g_string_free(recording->text, true);
    g_mutex_clear(&recording->lock);
    g_free(recording->knob);
    g_free(recording->report);
    g_free(recording);
}

void recording_hear(Recording *recording, const char *line)
{
    g_mutex_lock(&recording->lock);
    g_free(recording->report);
    /* The console has another byte wherever the line has a question mark. */
    recording->report = g_strndup(line, strcspn(line, "?"));
    g_mutex_unlock(&recording->lock);
}

static int64_t ms_since_step(const Recording *recording, int64_t now_ns)
{
    return (now_ns - recording->last_ns) / VIDADC_NS_PER_MS;
}

/* Lets the guest get as far as it had got at @now_ns. Needs the lock. */
static void catch_up(const Recording *recording, GString *text, int64_t now_ns)
{
    int64_t wait_ms = MIN(ms_since_step(recording, now_ns), MAX_WAIT_MS);

    if (wait_ms > 0) {
        g_string_append_printf(text, "wait %dms\n", (int)wait_ms);
    }
    if (recording->report) {
        add_word(text, "expect console ", recording->report);
        g_string_append(text, " " PATIENCE "\n");
    }
}

void recording_add(Recording *recording, int64_t now_ns, const char *knob,
                   const char *format, ...)
{
    GString *text = recording->text;
    va_list list;

    g_mutex_lock(&recording->lock);
    if (knob && !g_strcmp0(knob, recording->knob) && !recording->report &&
        ms_since_step(recording, now_ns) < TURNING_MS) {
        g_string_truncate(text, recording->step_start);
    } else {
        catch_up(recording, text, now_ns);
    }
    g_clear_pointer(&recording->report, g_free);
    g_mutex_unlock(&recording->lock);

    g_free(recording->knob);
    recording->knob = g_strdup(knob);
    recording->step_start = text->len;
    recording->last_ns = now_ns;
    va_start(list, format);
    g_string_append_vprintf(text, format, list);
    va_end(list);
    g_string_append_c(text, '\n');
}

void recording_add_source(Recording *recording, int64_t now_ns, bool is_knob,
                          const char *name, const char *value)
{
    g_autofree char *quoted = options_quote(value);

    recording_add(recording, now_ns, is_knob ? name : NULL, "source %s=%s",
                  name, quoted);
}

static void expect_findings(GString *text, const GArray *findings)
{
    const char *last = NULL;

    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding *finding =
            &g_array_index(findings, VidadcFinding, i);

        if (finding->severity > VIDADC_SEVERITY_NOTE &&
            g_strcmp0(finding->id, last)) {
            last = finding->id;
            g_string_append_printf(text, "expect finding %s " PATIENCE "\n",
                                   last);
        }
    }
    if (!last) {
        g_string_append(text, "expect no-findings " PATIENCE "\n");
    }
}

static bool is_near(const Frame *screen, const Frame *still, int psnr_db)
{
    g_autofree char *shortfall = frame_compare(
        screen, still, (FrameTolerance){ .min_psnr_db = psnr_db });

    return !shortfall;
}

/* Noise differs from frame to frame, so it asks for a step less than it saw. */
static void expect_frame(GString *text, const Frame *screen, const Frame *still)
{
    if (is_near(screen, still, 0)) {
        g_string_append(text, "expect frame " PATIENCE "\n");
        return;
    }
    for (int db = BEST_PSNR_DB; db >= WORST_PSNR_DB; db -= PSNR_STEP_DB) {
        if (is_near(screen, still, db)) {
            g_string_append_printf(text, "expect frame psnr=%d " PATIENCE "\n",
                                   db - PSNR_STEP_DB);
            return;
        }
    }
}

char *recording_scenario(Recording *recording, int64_t now_ns,
                         const GArray *findings, const Frame *screen,
                         const Frame *still)
{
    GString *text = g_string_new(recording->text->str);

    g_mutex_lock(&recording->lock);
    catch_up(recording, text, now_ns);
    g_mutex_unlock(&recording->lock);
    expect_findings(text, findings);
    if (screen->rgb && still->rgb) {
        expect_frame(text, screen, still);
    }
    return g_string_free(text, false);
}
