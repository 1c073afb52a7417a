/* SPDX-License-Identifier: MIT */
#include "test/jobs.h"

#include <string.h>

#include "core/error.h"
#include "util/fd.h"
#include "util/options.h"

/* One run. A scenario's first run, once it has passed, brings further ones. */
typedef struct Job {
    const Scenario *scenario;
    guint scenario_index, run_index;
    char *name, *folder;
    TestSettings settings;

    /* Both are set when it has ended. */
    Outcome *outcome;
    GPtrArray *further;
} Job;

typedef struct Pool {
    const JobSettings *settings;
    GThreadPool *threads;
    GMutex lock;
    GCond ended;
} Pool;

bool jobs_check_options(int *jobs, const char *results, GError **error)
{
    int machines;

    if (*jobs < 1 || *jobs > JOBS_MAX) {
        return vidadc_fail(error, "--jobs must be from 1 to %d", JOBS_MAX);
    }
    if (results && !results[0]) {
        return vidadc_fail(error, "--results: the folder's name is empty");
    }
    if (results && g_file_test(results, G_FILE_TEST_EXISTS) &&
        !g_file_test(results, G_FILE_TEST_IS_DIR)) {
        return vidadc_fail(error, "--results: '%s' is not a folder", results);
    }
    machines = fd_count_machines(error);
    if (machines && machines < *jobs) {
        g_printerr("vidadc: the limit on open files (ulimit -n) allows only "
                   "--jobs %d\n",
                   machines);
        *jobs = machines;
    }
    return machines > 0;
}

static void job_free(void *data)
{
    Job *job = data;

    g_free(job->name);
    g_free(job->folder);
    g_ptr_array_unref(job->further);
    g_free(job);
}

/* Takes @name and @folder. */
static Job *job_new(const Pool *pool, const Scenario *scenario, char *name,
                    char *folder)
{
    Job *job = g_new0(Job, 1);

    job->scenario = scenario;
    job->name = name;
    job->folder = folder;
    job->settings = (TestSettings){ .name = name,
                                    .folder = folder,
                                    .keep = pool->settings->keep };
    job->further = g_ptr_array_new_with_free_func(job_free);
    return job;
}

static Job *add_further(const Pool *pool, Job *first, char *name,
                        const char *kind, int number)
{
    Job *job =
        job_new(pool, first->scenario, name,
                g_strdup_printf("%s/%s-%d", first->folder, kind, number));

    g_ptr_array_add(first->further, job);
    job->scenario_index = first->scenario_index;
    job->run_index = first->further->len;
    job->settings.quiet = true;
    return job;
}

/* A run is like the unbroken one until its fault fires, so that counts them. */
static void add_sweep(const Pool *pool, Job *first, int transfers)
{
    for (int start = 1; start <= MAX(transfers, 1); start++) {
        Job *job = add_further(
            pool, first,
            g_strdup_printf("%s, transfer %d unanswered", first->name, start),
            "i2c", start);

        job->settings.sweep_start = start;
        job->settings.sweep_length = pool->settings->sweep_length;
    }
}

static void add_corners(const Pool *pool, Job *first)
{
    for (int number = 1; number <= pool->settings->corners; number++) {
        add_further(pool, first,
                    g_strdup_printf("%s, corner %d", first->name, number),
                    "corner", number)
            ->settings.corner = number;
    }
}

static void say_how_to_repeat(const Pool *pool, const Job *job,
                              Outcome *outcome)
{
    g_autofree char *path = options_quote(job->scenario->path);

    g_string_append_printf(
        outcome->details, "repeat: vidadc test %s --corner %d%s\n", path,
        job->settings.corner, pool->settings->repeat_arguments);
}

static void work(void *data, void *user_data)
{
    Job *job = data;
    Pool *pool = user_data;
    Outcome *outcome = test_run(job->scenario, &job->settings);

    if (job->settings.sweep_start == 1 && !outcome->transfers &&
        !outcome->failure) {
        outcome->failure =
            g_strdup("the guest never addresses the chip or another device");
    }
    if (!job->run_index && !outcome->failure && pool->settings->sweep_length) {
        add_sweep(pool, job, outcome->transfers);
    }
    if (!job->run_index && !outcome->failure) {
        add_corners(pool, job);
    }
    if (job->settings.corner && outcome->failure) {
        say_how_to_repeat(pool, job, outcome);
    }
    for (guint i = 0; i < job->further->len; i++) {
        g_thread_pool_push(pool->threads, job->further->pdata[i], NULL);
    }
    g_mutex_lock(&pool->lock);
    job->outcome = outcome;
    g_cond_signal(&pool->ended);
    g_mutex_unlock(&pool->lock);
}

static int in_report_order(const void *a, const void *b, void *user_data)
{
    const Job *one = a, *other = b;

    return one->scenario_index != other->scenario_index
               ? (int)one->scenario_index - (int)other->scenario_index
               : (int)one->run_index - (int)other->run_index;
}

static void report(Pool *pool, Job *job, GPtrArray *outcomes)
{
    g_mutex_lock(&pool->lock);
    while (!job->outcome) {
        g_cond_wait(&pool->ended, &pool->lock);
    }
    g_mutex_unlock(&pool->lock);
    /* Linux's timing varies, so it may end before the last transfers. */
    if (job->outcome->transfers < job->settings.sweep_start &&
        !job->outcome->failure) {
        outcome_free(job->outcome);
        return;
    }
    g_ptr_array_add(outcomes, job->outcome);
    report_tap(job->outcome, outcomes->len);
}

static void report_scenario(Pool *pool, Job *first, GPtrArray *outcomes)
{
    int corners = 0, passed = 0;

    report(pool, first, outcomes);
    for (guint i = 0; i < first->further->len; i++) {
        Job *job = first->further->pdata[i];

        report(pool, job, outcomes);
        corners += job->settings.corner > 0;
        passed += job->settings.corner && !job->outcome->failure;
    }
    if (corners) {
        g_autofree char *summary = g_strdup_printf(
            "%s: %d of %d corners pass", first->name, passed, corners);

        report_comment(summary);
    }
}

/*
 * Named after the scenario, and unlike any in @taken. That table also has the
 * last number that each name was given.
 */
static char *choose_folder(const char *results, const char *path,
                           GHashTable *taken)
{
    g_autofree char *stem = g_path_get_basename(path);
    char *ending = strrchr(stem, '.'), *folder;
    int *copies;

    if (ending && (size_t)(ending - stem) > strspn(stem, ".")) {
        *ending = '\0';
    }
    folder = g_build_filename(results, stem, NULL);
    copies = g_hash_table_lookup(taken, folder);
    while (copies && g_hash_table_contains(taken, folder)) {
        g_free(folder);
        folder = g_strdup_printf("%s/%s-%d", results, stem, ++*copies);
    }
    g_hash_table_insert(taken, folder, g_memdup2(&(int){ 1 }, sizeof(int)));
    return folder;
}

void jobs_run(const GPtrArray *scenarios, const JobSettings *settings,
              GPtrArray *outcomes)
{
    g_autoptr(GPtrArray) firsts = g_ptr_array_new_with_free_func(job_free);
    g_autoptr(GHashTable) folders =
        g_hash_table_new_full(g_str_hash, g_str_equal, NULL, g_free);
    Pool pool = { .settings = settings };

    g_mutex_init(&pool.lock);
    g_cond_init(&pool.ended);
    pool.threads = g_thread_pool_new(work, &pool, settings->jobs, false, NULL);
    g_thread_pool_set_sort_function(pool.threads, in_report_order, NULL);
    for (guint i = 0; i < scenarios->len; i++) {
        const Scenario *scenario = scenarios->pdata[i];
        Job *job =
            job_new(&pool, scenario, g_strdup(scenario->path),
                    choose_folder(settings->results, scenario->path, folders));

        job->scenario_index = i;
        job->settings.corner = settings->only_corner;
        job->settings.quiet = settings->only_corner;
        job->settings.wants_findings = settings->wants_findings;
        g_ptr_array_add(firsts, job);
        g_thread_pool_push(pool.threads, job, NULL);
    }
    for (guint i = 0; i < firsts->len; i++) {
        report_scenario(&pool, firsts->pdata[i], outcomes);
    }
    g_thread_pool_free(pool.threads, false, true);
    g_cond_clear(&pool.ended);
    g_mutex_clear(&pool.lock);
}
