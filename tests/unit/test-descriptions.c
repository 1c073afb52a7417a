/* SPDX-License-Identifier: MIT */
/* Every chip's description agrees with itself, and with the chip. */
#include "bench.h"

#include "chip/description.h"

#define FOR_EACH_CHIP(model)                                      \
    for (const VidadcChipModel *const *each = vidadc_chip_models, \
                                      *(model) = *each;           \
         (model); (model) = *++each)

static void test_no_bit_has_two_meanings(void **state)
{
    FOR_EACH_CHIP (model) {
        for (int address = 0;
             address < VIDADC_STATUS_BYTE + model->status_bytes; address++) {
            const VidadcRegisterName *row =
                vidadc_register_find(model, address);
            unsigned taken = row ? row->reserved : 0;

            for (int i = 0;
                 row && i < VIDADC_MAX_REGISTER_FIELDS && row->fields[i].name;
                 i++) {
                assert_int_equal(taken & row->fields[i].mask, 0);
                assert_non_null(row->fields[i].meaning);
                taken |= row->fields[i].mask;
            }
        }
    }
}

static void assert_writable(const VidadcChipModel *model, VidadcBits bits)
{
    g_autofree char *name = vidadc_bits_name(model, bits);

    assert_non_null(name);
    assert_int_equal(vidadc_register_kind(model, bits.address),
                     VIDADC_REGISTER_WRITABLE);
}

static void test_sliders_and_mistakes_write_named_fields(void **state)
{
    FOR_EACH_CHIP (model) {
        for (const VidadcSlider *slider = model->details->sliders;
             slider->label; slider++) {
            assert_true(slider->fields[0].mask);
            for (const VidadcBits *bits = slider->fields; bits->mask; bits++) {
                assert_writable(model, *bits);
            }
        }
        for (const VidadcMistake *mistake = model->details->mistakes;
             mistake->name; mistake++) {
            for (const VidadcMistakeWrite *write = mistake->writes;
                 write->bits.mask; write++) {
                assert_writable(model, write->bits);
            }
        }
    }
}

static void test_some_chip_raises_each_finding(void **state)
{
    for (VidadcFindingId id = 0; id < FINDING_IDS; id++) {
        bool raised = false;

        FOR_EACH_CHIP (model) {
            raised |= vidadc_chip_model_raises(model, id);
        }
        assert_true(raised);
    }
}

/* 1024x768@60 has 1344 pixels in a line, and the divider has 12 bits. */
static void test_the_dividers_slider_stays_near_a_multiple(void **state)
{
    static const struct {
        const char *source, *writes;
        VidadcRange range;
    } cases[] = {
        { "mode=1024x768@60", "01=00 02=00", { 1343 - 40, 1343 + 40 } },
        { "mode=1024x768@60", "01=a0 02=00", { 2687 - 40, 2687 + 40 } },
        { "mode=1080p", "01=ff 02=f0", { 4095, 4095 } },
    };

    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) bench = bench_new("ad9883a", cases[i].source);
        VidadcRange range;

        bench_write(bench, "%s", cases[i].writes);
        range = vidadc_slider_range(
            vidadc_chip_model(bench->chip)->details->sliders,
            &(VidadcBothEnds){ bench->source, bench->chip, bench->now_ns });
        assert_int_equal(range.min, cases[i].range.min);
        assert_int_equal(range.max, cases[i].range.max);
    }
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_no_bit_has_two_meanings),
        cmocka_unit_test(test_sliders_and_mistakes_write_named_fields),
        cmocka_unit_test(test_some_chip_raises_each_finding),
        cmocka_unit_test(test_the_dividers_slider_stays_near_a_multiple),
    };

    return run_cases(tests, G_N_ELEMENTS(tests), argc, argv);
}
