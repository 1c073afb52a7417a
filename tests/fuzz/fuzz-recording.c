/* SPDX-License-Identifier: MIT */
/* A bus recording in any of its formats, from the file to the chips. */
#include <unistd.h>

#include "digitize/replay.h"
#include "target.h"

static void replay_on(Recording *recording, const char *chip)
{
    g_auto(BenchOptions) bench = { .chip_text = g_strdup(chip),
                                   .mode_text = g_strdup("640x480@60") };
    g_autoptr(GError) error = NULL;
    g_auto(Replay) replay = { 0 };
    bool played;

    g_assert_true(bench_options_resolve(&bench, NULL, NULL));
    played = replay_run(&replay, recording, &bench, NULL, &error) &&
             replay_check_reached(&replay, recording, &bench, "bus", &error);
    check_verdict(played, error);
    if (played) {
        replay_report(&replay, recording, bench.chip, "bus");
    }
}

static void check_records(Recording *recording)
{
    int64_t count = 0, latest_ns = 0;

    recording_rewind(recording);
    for (Record record; recording_next(recording, &record); count++) {
        g_assert_cmpint(record.time_ns, >=, latest_ns);
        g_assert_true(record.kind != RECORD_START ||
                      record.byte < REPLAY_ADDRESSES);
        latest_ns = record.time_ns;
    }
    g_assert_cmpint(count, ==, recording->count);
}

static void say_nothing(const char *text)
{
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    int fd = take_file(&(Input){ data, bytes });
    g_autofree char *path = g_strdup_printf(FILE_PATH_FORMAT, fd);
    RecordingOptions options = { .samples_per_s = bytes % 2 ? 1e6 : 0 };
    g_autoptr(Recording) recording = NULL;
    g_autoptr(GError) error = NULL;
    g_autofree char *script = NULL;
    bool is_read =
        recording_or_script_read(path, options, &recording, &script, &error);

    close(fd);
    check_verdict(is_read, error);
    g_set_printerr_handler(say_nothing);
    if (recording) {
        check_records(recording);
        replay_on(recording, bytes % 4 < 2 ? "ad9883a" : "sda9206,behind=70:1");
    }
    g_set_printerr_handler(NULL);
    return 0;
}
