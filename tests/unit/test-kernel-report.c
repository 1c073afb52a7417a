/* SPDX-License-Identifier: MIT */
/* The titles by which "vidadc fuzz" tells one finding from another. */
#include "bench.h"

#include "machine/linux/kernel-report.h"

static void assert_title(const char *text, const char *expected)
{
    g_autofree char *title = kernel_report_title(text);

    assert_string_equal(title ? title : "(none)", expected);
}

static void test_a_drivers_own_messages_are_no_finding(void **state)
{
    assert_title("", "(none)");
    assert_title("my 0-004c: WARNING: no lock\n f+0x1/0x2 [my]\n", "(none)");
}

static void test_the_innermost_sure_frame_in_a_module_counts(void **state)
{
    assert_title("UBSAN: shift-out-of-bounds in my.c:1:2\n dump+0x1/0x2\n"
                 " ? guess+0x1/0x2 [my]\n inner.isra.0+0x1a/0x20 [my]\n"
                 " outer+0x1/0x2 [my]\nKernel panic - not syncing\n",
                 "UBSAN: shift-out-of-bounds in inner");
    assert_title("divide error: 0000 [#1]\nRIP: 0010:f+0x1/0x2 [my]\n",
                 "divide error in f");
    assert_title("WARNING: CPU: 0 PID: 1 at my.c:3 f+0x1/0x2 [my]\n"
                 "RIP: 0010:f+0x1/0x2 [my]\n",
                 "WARNING in f");
    assert_title("BUG: sleeping function called from invalid context at x\n",
                 "sleeping function called");
}

static void test_freed_memory_goes_by_who_freed_it(void **state)
{
    assert_title("BUG: KASAN: use-after-free in user+0x1/0x2 [my]\n\n"
                 "Freed by task 1:\n kfree+0x1/0x2\n freer+0x1/0x2 [my]\n",
                 "KASAN: use-after-free after freer");
    assert_title("BUG: KASAN: use-after-free in user+0x1/0x2 [my]\n\n"
                 "Freed by task 1:\n kfree+0x1/0x2\n\n other+0x1/0x2 [my]\n",
                 "KASAN: use-after-free in user");
}

static void test_what_the_kernel_has_freed_goes_by_its_owner(void **state)
{
    assert_title("BUG: KASAN: use-after-free in __run_timers+0x1/0x2\n"
                 " bystander+0x1/0x2 [other]\n\nAllocated by task 1:\n"
                 " devm_kmalloc+0x1/0x2\n probe+0x1/0x2 [my]\n\n"
                 "Freed by task 1:\n devres_release_all+0x1/0x2\n"
                 " unbinder+0x1/0x2 [other]\n",
                 "KASAN: use-after-free of memory from probe");
}

static void test_an_interrupted_task_is_blamed_only_for_a_hang(void **state)
{
#define STACK                                           \
    " <IRQ>\n __run_timers+0x1/0x2\n </IRQ>\n <TASK>\n" \
    " task+0x1/0x2 [my]\n"
    assert_title("BUG: unable to handle page fault for address: 0\n" STACK,
                 "unable to handle page fault");
    assert_title("Uhhuh. NMI received\n" STACK, "hang in task");
}

static void test_a_hang_in_a_leaf_is_its_callers(void **state)
{
    assert_title("Uhhuh. NMI received\nRIP: 0010:leaf+0x1/0x2\n </NMI>\n"
                 " <TASK>\n ? loop+0x1/0x2 [my]\n outer+0x1/0x2 [my]\n",
                 "hang in loop");
}

static void test_lockdep_says_what_is_wrong(void **state)
{
    assert_title("WARNING: possible circular locking dependency detected\n"
                 "ffff (&a){+.+.}-{3:3}, at: f+0x1/0x2 [my]\n"
                 "       lock_acquire+0x1/0x2\n\n f+0x1/0x2 [my]\n",
                 "possible circular locking dependency in f");
}

static void test_the_fuzzers_runtime_is_never_blamed(void **state)
{
    assert_title("Uhhuh. NMI received\n"
                 "RIP: 0010:hook+0x1/0x2 [vidadc_fuzz_runtime]\n"
                 " loop+0x1/0x2 [my]\n",
                 "hang in loop");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_a_drivers_own_messages_are_no_finding),
        cmocka_unit_test(test_the_innermost_sure_frame_in_a_module_counts),
        cmocka_unit_test(test_freed_memory_goes_by_who_freed_it),
        cmocka_unit_test(test_what_the_kernel_has_freed_goes_by_its_owner),
        cmocka_unit_test(test_an_interrupted_task_is_blamed_only_for_a_hang),
        cmocka_unit_test(test_a_hang_in_a_leaf_is_its_callers),
        cmocka_unit_test(test_lockdep_says_what_is_wrong),
        cmocka_unit_test(test_the_fuzzers_runtime_is_never_blamed),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
