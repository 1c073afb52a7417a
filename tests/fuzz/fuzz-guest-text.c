/* SPDX-License-Identifier: MIT */
/* What comes out of a guest: its reports, its console, and reproducers. */
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "fuzz/linux/campaign.h"
#include "fuzz/linux/words.h"
#include "run/guest-link.h"
#include "machine/keys.h"
#include "machine/linux/crash.h"
#include "machine/linux/kernel-report.h"
#include "target.h"
#include "test/timings.h"
#include "util/json.h"

static void check_printable(const char *text, const char *also)
{
    for (; *text; text++) {
        g_assert_true(g_ascii_isprint(*text) || strchr(also, *text));
    }
}

static void check_link(Input input)
{
    int console = take_file(&(Input){ input.data, input.left });
    int reports = take_file(&input);
    int saved_output = dup(STDOUT_FILENO),
        nowhere = open("/dev/null", O_WRONLY);
    g_autoptr(GuestLink) link = guest_link_new(console, reports);
    g_autofree char *tail = NULL;
    const char *report;

    dup2(nowhere, STDOUT_FILENO);
    while (guest_link_next(link, GUEST_NO_DEADLINE, &report) ==
           GUEST_REPORTED) {
        check_printable(report, "");
    }
    dup2(saved_output, STDOUT_FILENO);
    tail = guest_link_console_tail(link);
    check_printable(tail, "\n");
    close(console);
    close(reports);
    close(saved_output);
    close(nowhere);
}

static void check_kernel_report(const char *data, size_t bytes)
{
    g_autofree char *text = kernel_report_clean(data, bytes);
    g_autofree char *title = kernel_report_title(text);
    g_autofree char *stem = title ? fuzz_bug_stem(title) : NULL;

    check_printable(text, "\n\t");
    if (title) {
        check_printable(title, "");
        g_assert_cmpint(strlen(title), <, FUZZ_TEXT_BYTES);
        g_assert_null(strpbrk(stem + strlen(FUZZ_BUGS_FOLDER "/"), "/. "));
    }
}

static void check_crash(const char *data, size_t bytes)
{
    g_autoptr(GString) console = g_string_new_len(data, (gssize)bytes);
    g_autoptr(GHashTable) modules = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GError) error = NULL;
    g_autofree char *report = NULL;

    if (crash_check(modules, console, &report, &error)) {
        g_assert_false(crash_has_ended(console));
    } else {
        check_printable(report, "\n\t");
    }
}

static void check_reproducer(const char *data, size_t bytes)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GString) file = NULL;
    const VidadcChipModel *chip, *chip_again;
    FuzzRequest input, again;
    bool parsed = fuzz_input_parse(data, bytes, &input, &chip, &error);

    check_verdict(parsed, error);
    if (parsed) {
        g_free(fuzz_input_describe(&input));
        g_free(fuzz_words(&input, chip));
        file = fuzz_input_format(&input, chip);
        g_assert_true(
            fuzz_input_parse(file->str, file->len, &again, &chip_again, NULL));
        g_assert_true(chip == chip_again);
        g_assert_cmpmem(&input, sizeof(input), &again, sizeof(again));
    }
}

static void check_answer(const char *data, size_t bytes)
{
    const SentSignal sent = { vidadc_modes[0], true, true, 31469 };
    g_autoptr(JsonNode) answer = json_after_last(data, bytes, KEYS_DETECTED);
    g_autofree char *cause = NULL;
    g_autofree char *shortfall = timings_judge(answer, &sent, false, &cause);

    g_assert_true(answer || shortfall);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t bytes)
{
    /* That report would send the input to where bugs are told. */
    if (!memmem(data, bytes, "stderr", strlen("stderr"))) {
        check_link((Input){ data, bytes });
    }
    check_kernel_report((const char *)data, bytes);
    check_crash((const char *)data, bytes);
    check_answer((const char *)data, bytes);
    check_reproducer((const char *)data, bytes);
    return 0;
}
