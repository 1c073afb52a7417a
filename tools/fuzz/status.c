/* SPDX-License-Identifier: MIT */
#include "fuzz/status.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "commands.h"
#include "core/error.h"
#include "util/fd.h"

#define TERMINAL_STATUS_S 1
#define LOG_STATUS_S 30
#define UNREACHED_FILE "unreached.txt"

static bool make_folder(const char *parent, const char *name, GError **error)
{
    g_autofree char *path = g_build_filename(parent, name, NULL);

    return (!g_mkdir_with_parents(path, ACCESSPERMS) && !access(path, W_OK)) ||
           fd_fail(error, path);
}

bool fuzz_make_folders(const FuzzPlan *plan, const char *corpus, GError **error)
{
    return make_folder(plan->folder, corpus, error) &&
           make_folder(plan->folder, FUZZ_BUGS_FOLDER, error);
}

static int interval_s(const FuzzStatus *status)
{
    return status->on_terminal ? TERMINAL_STATUS_S : LOG_STATUS_S;
}

void fuzz_status_start(FuzzStatus *status, const FuzzPlan *plan,
                       const char *unit)
{
    *status = (FuzzStatus){ .plan = plan,
                            .unit = unit,
                            .start_us = g_get_monotonic_time(),
                            .on_terminal = isatty(STDOUT_FILENO) };
    status->next_line_s = interval_s(status);
}

static double elapsed_s(const FuzzStatus *status)
{
    int64_t now_us = status->end_us ? status->end_us : g_get_monotonic_time();

    return (double)(now_us - status->start_us) / G_USEC_PER_SEC;
}

bool fuzz_status_is_time_up(const FuzzStatus *status)
{
    return status->plan->limit_s && elapsed_s(status) >= status->plan->limit_s;
}

static void begin_line(const FuzzStatus *status)
{
    int seconds = (int)elapsed_s(status);

    printf("%s%d:%02d  ", status->on_terminal ? ERASE_LINE : "", seconds / 60,
           seconds % 60);
}

void fuzz_status_print(const FuzzStatus *status)
{
    begin_line(status);
    printf("%lld inputs, %.0f a second, %d %s covered, %d findings from %lld "
           "inputs%s",
           status->inputs, (double)status->inputs / elapsed_s(status),
           status->covered, status->unit, status->bugs, status->failed_inputs,
           status->on_terminal && !status->end_us ? "" : "\n");
    flush_stdout();
}

void fuzz_status_tick(FuzzStatus *status)
{
    if (elapsed_s(status) >= status->next_line_s) {
        fuzz_status_print(status);
        status->next_line_s = (int)elapsed_s(status) + interval_s(status);
    }
}

void fuzz_status_tell_bug(FuzzStatus *status, const char *title,
                          const char *path)
{
    g_autofree char *shown = vidadc_printable(title);

    status->bugs++;
    begin_line(status);
    printf("found %s: %s\n", shown, path);
    flush_stdout();
}

void fuzz_status_stop(FuzzStatus *status)
{
    status->end_us = g_get_monotonic_time();
    printf("%s", status->on_terminal ? ERASE_LINE : "");
}

bool fuzz_status_save_unreached(const FuzzStatus *status, const char *report,
                                GError **error)
{
    g_autofree char *path =
        g_build_filename(status->plan->folder, UNREACHED_FILE, NULL);

    if (!g_file_set_contents(path, report, -1, error)) {
        return false;
    }
    printf("What was never reached is listed in %s\n", path);
    return true;
}
