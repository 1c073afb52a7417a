/* SPDX-License-Identifier: MIT */
/* Seeded property: whatever has happened, save then load is the identity. */
#include "../fuzz/rig.h"

#define ROUNDS 40
#define INPUT_BYTES 400

static void check_chip(const char *chip)
{
    for (guint32 seed = 0; seed < ROUNDS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        uint8_t choices[INPUT_BYTES];
        Input input = { choices, sizeof(choices) };
        g_autoptr(Rig) rig = NULL;

        for (size_t i = 0; i < sizeof(choices); i++) {
            choices[i] = (uint8_t)g_rand_int(random);
        }
        rig = rig_new(chip, &input);
        while (input.left > INPUT_BYTES - INPUT_BYTES * seed / ROUNDS) {
            rig_step(rig, &input);
        }
        rig_check_save_then_load(rig, &input);
    }
}

static void test_9883_family(void **state)
{
    check_chip("ad9883a");
    check_chip("mst9883");
    check_chip("cat9883c");
}

static void test_sda9206(void **state)
{
    check_chip("sda9206");
}

static void test_tvp7002(void **state)
{
    check_chip("tvp7002");
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_9883_family),
        cmocka_unit_test(test_sda9206),
        cmocka_unit_test(test_tvp7002),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
