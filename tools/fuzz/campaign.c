/* SPDX-License-Identifier: MIT */
#include "fuzz/campaign.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "commands.h"
#include "core/error.h"
#include "fuzz/corpus.h"
#include "fuzz/unreached.h"
#include "util/fd.h"
#include "util/paths.h"

#define POLL_MS 100
#define TERMINAL_STATUS_S 1
#define LOG_STATUS_S 30
#define ERASE_LINE "\r\033[K"

typedef struct Progress {
    const FuzzCampaign *campaign;
    FuzzTally *tally;
    GArray *engines; /* pid_t, or 0 once it has ended */
    int64_t start_us;
    int titles_shown;
    bool on_terminal;
    int64_t end_us; /* 0 while the engines run */
} Progress;

static volatile sig_atomic_t interrupted;

static void note_signal(int number)
{
    interrupted = 1;
}

static FuzzTally *new_tally(const FuzzCampaign *campaign, GError **error)
{
    int fd = memfd_create("vidadc-tally", 0);
    g_autofree char *fd_text = g_strdup_printf("%d", fd);
    FuzzTally *tally = fd < 0 || ftruncate(fd, sizeof(*tally))
                           ? MAP_FAILED
                           : mmap(NULL, sizeof(*tally), PROT_READ | PROT_WRITE,
                                  MAP_SHARED, fd, 0);

    if (tally == MAP_FAILED) {
        fd_fail(error, "cannot share memory with the engine");
        return NULL;
    }
    g_strlcpy(tally->chip, campaign->chip->name, sizeof(tally->chip));
    tally->initramfs = campaign->initramfs;
    for (int i = 0; i < FUZZ_MAX_MODULES && campaign->modules[i]; i++) {
        g_strlcpy(tally->held_modules[i], campaign->held_modules[i],
                  FUZZ_TEXT_BYTES);
    }
    g_setenv(FUZZ_TALLY_VARIABLE, fd_text, true);
    return tally;
}

static bool make_folder(const char *parent, const char *name, GError **error)
{
    g_autofree char *path = g_build_filename(parent, name, NULL);

    return (!g_mkdir_with_parents(path, ACCESSPERMS) && !access(path, W_OK)) ||
           fd_fail(error, path);
}

static char *log_path(const FuzzCampaign *campaign, guint index)
{
    return g_strdup_printf("%s/engine-%u.log", campaign->folder, index);
}

/* In a group of its own, so that Ctrl-C does not look like a crash of QEMU. */
static void prepare_engine(void *log)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setpgid(0, 0);
    dup2(*(int *)log, STDERR_FILENO);
}

/* Engines learn from each other by reading the corpus again every second. */
static bool start_engine(Progress *progress, GError **error)
{
    const FuzzCampaign *campaign = progress->campaign;
    g_autofree char *program = paths_emulator("vidadc-fuzz-engine");
    g_autofree char *path = log_path(campaign, progress->engines->len);
    g_autofree char *max_length =
        g_strdup_printf("-max_len=%zu", FUZZ_MAX_STEPS * sizeof(FuzzStep));
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_auto(GStrv) arguments = NULL;
    int log = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, DEFFILEMODE);
    bool started;
    GPid pid;

    if (log < 0) {
        return fd_fail(error, path);
    }
    g_strv_builder_add_many(builder, program, max_length, "-len_control=0",
                            "-entropic_scale_per_exec_time=1",
                            FUZZ_CORPUS_FOLDER, NULL);
    g_strv_builder_addv(builder, (const char **)campaign->engine_arguments);
    /* The device has a watchdog. libFuzzer's SIGALRM would end the engine. */
    g_strv_builder_add(builder, "-timeout=0");
    arguments = g_strv_builder_end(builder);
    started = g_spawn_async(campaign->folder, arguments, NULL,
                            G_SPAWN_DO_NOT_REAP_CHILD |
                                G_SPAWN_LEAVE_DESCRIPTORS_OPEN,
                            prepare_engine, &log, &pid, error);
    close(log);
    if (started) {
        g_array_append_val(progress->engines, pid);
    }
    return started;
}

static double elapsed_s(const Progress *progress)
{
    int64_t now_us =
        progress->end_us ? progress->end_us : g_get_monotonic_time();

    return (double)(now_us - progress->start_us) / G_USEC_PER_SEC;
}

static void begin_line(const Progress *progress)
{
    int seconds = (int)elapsed_s(progress);

    printf("%s%d:%02d  ", progress->on_terminal ? ERASE_LINE : "", seconds / 60,
           seconds % 60);
}

static void show_status(const Progress *progress, bool last)
{
    const FuzzTally *tally = progress->tally;
    long long inputs = tally->inputs;
    int blocks = 0;

    for (int i = 0; i < FUZZ_COUNTERS; i++) {
        blocks += tally->covered[i];
    }
    begin_line(progress);
    printf("%lld inputs, %.0f a second, %d blocks covered, %d findings from "
           "%lld inputs%s",
           inputs, (double)inputs / elapsed_s(progress), blocks,
           progress->titles_shown, (long long)tally->failed_inputs,
           progress->on_terminal && !last ? "" : "\n");
    flush_stdout();
}

static void show_bugs(Progress *progress)
{
    while (progress->titles_shown < progress->tally->title_count &&
           (progress->end_us ||
            progress->tally->shortened[progress->titles_shown])) {
        const char *title = progress->tally->titles[progress->titles_shown++];
        g_autofree char *stem = fuzz_bug_stem(title);

        begin_line(progress);
        printf("found %s: %s/%s.input\n", title, progress->campaign->folder,
               stem);
        flush_stdout();
    }
}

/* False if an engine has failed. @running gets the number that are left. */
static bool reap_engines(Progress *progress, int *running, GError **error)
{
    *running = 0;
    for (guint i = 0; i < progress->engines->len; i++) {
        pid_t *pid = &g_array_index(progress->engines, pid_t, i);
        int status = 0;

        if (*pid && waitpid(*pid, &status, WNOHANG)) {
            *pid = 0;
        }
        if (status) {
            g_autofree char *path = log_path(progress->campaign, i);

            return vidadc_fail(error, "the engine failed; see %s", path);
        }
        *running += *pid != 0;
    }
    return true;
}

static bool watch(Progress *progress, GError **error)
{
    int every_s = progress->on_terminal ? TERMINAL_STATUS_S : LOG_STATUS_S;
    int limit_s = progress->campaign->limit_s, next_status_s = every_s;
    int running = 1;

    while (running && !interrupted &&
           (!limit_s || elapsed_s(progress) < limit_s)) {
        show_bugs(progress);
        if (elapsed_s(progress) >= next_status_s) {
            show_status(progress, false);
            next_status_s = (int)elapsed_s(progress) + every_s;
        }
        g_usleep(POLL_MS * G_TIME_SPAN_MILLISECOND);
        if (!reap_engines(progress, &running, error)) {
            return false;
        }
    }
    return true;
}

static void stop_engines(Progress *progress)
{
    for (guint i = 0; i < progress->engines->len; i++) {
        pid_t pid = g_array_index(progress->engines, pid_t, i);

        if (pid) {
            kill(pid, SIGTERM);
            waitpid(pid, NULL, 0);
        }
    }
}

bool fuzz_campaign_run(const FuzzCampaign *campaign, int *bugs, GError **error)
{
    g_autoptr(GArray) engines = g_array_new(false, false, sizeof(pid_t));
    Progress progress = {
        .campaign = campaign,
        .tally = new_tally(campaign, error),
        .engines = engines,
        .start_us = g_get_monotonic_time(),
        .on_terminal = isatty(STDOUT_FILENO),
    };
    bool good = progress.tally &&
                make_folder(campaign->folder, FUZZ_CORPUS_FOLDER, error) &&
                make_folder(campaign->folder, FUZZ_BUGS_FOLDER, error) &&
                fuzz_corpus_adopt_earlier(campaign->folder, error);

    if (!good) {
        return false;
    }
    (void)signal(SIGINT, note_signal);
    (void)signal(SIGTERM, note_signal);
    for (int i = 0; good && i < campaign->jobs; i++) {
        good = start_engine(&progress, error);
    }
    good = good && watch(&progress, error);
    stop_engines(&progress);
    progress.end_us = g_get_monotonic_time();
    show_bugs(&progress);
    if (good && progress.tally->inputs) {
        printf("%s", progress.on_terminal ? ERASE_LINE : "");
        good = fuzz_unreached_report(campaign, progress.tally, error);
    }
    show_status(&progress, true);
    *bugs = progress.titles_shown;
    munmap(progress.tally, sizeof(*progress.tally));
    return good;
}
