/* SPDX-License-Identifier: MIT */
#include "fuzz/linux/campaign.h"

#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/error.h"
#include "fuzz/linux/corpus.h"
#include "fuzz/linux/unreached.h"
#include "util/fd.h"
#include "util/paths.h"

#define POLL_MS 100

typedef struct Progress {
    const FuzzCampaign *campaign;
    FuzzTally *tally;
    GArray *engines; /* pid_t, or 0 once it has ended */
    FuzzStatus status;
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
    tally->verdicts = campaign->verdicts;
    tally->initramfs = campaign->initramfs;
    for (int i = 0; i < FUZZ_MAX_MODULES && campaign->modules[i]; i++) {
        g_strlcpy(tally->held_modules[i], campaign->held_modules[i],
                  FUZZ_TEXT_BYTES);
    }
    g_setenv(FUZZ_TALLY_VARIABLE, fd_text, true);
    return tally;
}

static char *log_path(const FuzzCampaign *campaign, guint index)
{
    return g_strdup_printf("%s/engine-%u.log", campaign->plan->folder, index);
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
    g_autofree char *runs = g_strdup_printf(
        "-runs=%d", campaign->plan->runs
                        ? MAX(campaign->plan->runs / campaign->jobs, 1)
                        : -1);
    g_autofree char *seed = g_strdup_printf(
        "-seed=%u", campaign->plan->seed
                        ? campaign->plan->seed + progress->engines->len
                        : 0);
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_auto(GStrv) arguments = NULL;
    int log = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, DEFFILEMODE);
    bool started;
    GPid pid;

    if (log < 0) {
        return fd_fail(error, path);
    }
    g_strv_builder_add_many(builder, program, max_length, "-len_control=0",
                            "-entropic_scale_per_exec_time=1", runs, seed,
                            FUZZ_CORPUS_FOLDER, NULL);
    g_strv_builder_addv(builder, (const char **)campaign->engine_arguments);
    /* The device has a watchdog. libFuzzer's SIGALRM would end the engine. */
    g_strv_builder_add(builder, "-timeout=0");
    arguments = g_strv_builder_end(builder);
    started = g_spawn_async(campaign->plan->folder, arguments, NULL,
                            G_SPAWN_DO_NOT_REAP_CHILD |
                                G_SPAWN_LEAVE_DESCRIPTORS_OPEN,
                            prepare_engine, &log, &pid, error);
    close(log);
    if (started) {
        g_array_append_val(progress->engines, pid);
    }
    return started;
}

static void update_status(Progress *progress)
{
    FuzzStatus *status = &progress->status;
    const FuzzTally *tally = progress->tally;

    status->inputs = tally->inputs;
    status->failed_inputs = tally->failed_inputs;
    status->covered = 0;
    for (int i = 0; i < FUZZ_COUNTERS; i++) {
        status->covered += tally->covered[i];
    }
    while (status->bugs < tally->title_count &&
           (status->end_us || tally->shortened[status->bugs])) {
        const char *title = tally->titles[status->bugs];
        g_autofree char *stem = fuzz_bug_stem(title);
        g_autofree char *path =
            g_strdup_printf("%s/%s.input", status->plan->folder, stem);

        fuzz_status_tell_bug(status, title, path);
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
    int running = 1;

    while (running && !interrupted &&
           !fuzz_status_is_time_up(&progress->status)) {
        update_status(progress);
        fuzz_status_tick(&progress->status);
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
    };
    bool good = progress.tally &&
                fuzz_make_folders(campaign->plan, FUZZ_CORPUS_FOLDER, error) &&
                fuzz_corpus_adopt_earlier(campaign->plan->folder, error);

    if (!good) {
        return false;
    }
    fuzz_status_start(&progress.status, campaign->plan, "blocks");
    (void)signal(SIGINT, note_signal);
    (void)signal(SIGTERM, note_signal);
    for (int i = 0; good && i < campaign->jobs; i++) {
        good = start_engine(&progress, error);
    }
    good = good && watch(&progress, error);
    stop_engines(&progress);
    fuzz_status_stop(&progress.status);
    update_status(&progress);
    if (good && progress.tally->inputs) {
        g_autofree char *report =
            fuzz_unreached_report(campaign, progress.tally);

        good = fuzz_status_save_unreached(&progress.status, report, error);
    }
    fuzz_status_print(&progress.status);
    *bugs = progress.status.bugs;
    munmap(progress.tally, sizeof(*progress.tally));
    return good;
}
