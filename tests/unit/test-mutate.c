/* SPDX-License-Identifier: MIT */
/* The registers at which "vidadc fuzz" aims its steps. */
#include "cases.h"
#include "fuzz/linux/mutate.h"

#define ROUNDS 20000

/* How many of the steps made for @chip have each action and operand a */
typedef unsigned Counts[FUZZ_ACTIONS][UINT8_MAX + 1];

static void count_steps(const char *chip, Counts counts)
{
    g_autoptr(FuzzMutator) mutator =
        fuzz_mutator_new(vidadc_chip_model_find(chip, NULL), false);

    for (uint32_t seed = 0; seed < ROUNDS; seed++) {
        FuzzRequest input = { .step_count = 1, .steps = { { FUZZ_DETECT } } };

        fuzz_mutate(mutator, &input, seed);
        for (int i = 0; i < input.step_count; i++) {
            counts[fuzz_step_action(&input.steps[i])][input.steps[i].a]++;
        }
    }
}

static void assert_just_the_first(const unsigned *counts, int number)
{
    for (int a = 0; a <= UINT8_MAX; a++) {
        assert_int_equal(counts[a] > 0, a < number);
    }
}

static void test_only_what_the_chip_has_is_aimed_at(void **state)
{
    static Counts ad9883a, sda9206;

    count_steps("ad9883a", ad9883a);
    assert_just_the_first(ad9883a[FUZZ_REGISTER], 0x19);
    assert_just_the_first(ad9883a[FUZZ_STATUS_BYTE], 0);
    assert_just_the_first(ad9883a[FUZZ_REGISTER_BITS], 0);

    count_steps("sda9206", sda9206);
    assert_just_the_first(sda9206[FUZZ_STATUS_BYTE], 2);
}

static void test_a_high_register_that_reports_is_a_favourite(void **state)
{
    static Counts counts;
    const unsigned *by_address = counts[FUZZ_REGISTER];

    count_steps("cat9883c", counts);
    assert_true(by_address[0x85] > 0);
    assert_true(by_address[0xab] > 2 * by_address[0x85]);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_only_what_the_chip_has_is_aimed_at),
        cmocka_unit_test(test_a_high_register_that_reports_is_a_favourite),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
