/* SPDX-License-Identifier: MIT */
/*
 * Wires the design in top.v to an AD9883A that is shown a random picture, and
 * compares the frame that the design grabs with it.
 * docs/reference/simulators.md says more.
 *
 *   bench [OUT.png]
 */
#include <cstdio>
#include <vector>

#include <vidadc-digitizer.h>

#include "Vtop.h"

namespace
{

constexpr int WIDTH = 640, HEIGHT = 480, PIXEL_BYTES = 3;
constexpr int64_t CLK_PERIOD_NS = 250, GIVE_UP_NS = 500'000'000;

using Pixels = std::vector<uint8_t>;

void tick(Vtop &top, CData &clock)
{
    clock = 0;
    top.eval();
    clock = 1;
    top.eval();
}

/* Runs the chip's clock up to @time_ns. Returns whether a frame is complete. */
bool run_datack(Vtop &top, VidadcDigitizer *adc, int64_t time_ns, Pixels &frame)
{
    static const int hsout = vidadc_digitizer_find_pin(adc, "hsout", nullptr);
    static const int vsout = vidadc_digitizer_find_pin(adc, "vsout", nullptr);
    VidadcClock clock;

    while (!top.frame_done &&
           vidadc_digitizer_run_clock(adc, &clock, 1, time_ns)) {
        top.hsout = clock.pins >> hsout & 1;
        top.vsout = clock.pins >> vsout & 1;
        top.rgb = clock.data[0] << 16 | clock.data[1] << 8 | clock.data[2];
        tick(top, top.datack);
        for (int i = 0; top.write && i < PIXEL_BYTES; i++) {
            frame.at(top.write_address * PIXEL_BYTES + i) =
                top.write_rgb >> (16 - 8 * i);
        }
    }
    return top.frame_done;
}

/* Returns what went wrong, or nullptr. */
const char *grab(VidadcDigitizer *adc, Pixels &frame)
{
    Vtop top;

    for (int64_t time_ns = 0; time_ns < GIVE_UP_NS; time_ns += CLK_PERIOD_NS) {
        if (run_datack(top, adc, time_ns, frame)) {
            return nullptr;
        }
        top.reset = time_ns == 0;
        tick(top, top.clk);
        top.sda = vidadc_digitizer_drive_i2c(adc, top.scl_out, top.sda_out);
        if (top.nacked) {
            return "the chip did not acknowledge";
        }
    }
    return "no frame came";
}

} // namespace

int main(int argc, char **argv)
{
    const char *const properties[] = { "mode", "640x480@60", nullptr };
    g_autoptr(VidadcDigitizer) adc =
        vidadc_digitizer_new("ad9883a", properties, nullptr);
    g_autoptr(GArray) findings = nullptr;
    g_autoptr(GError) error = nullptr;
    Pixels shown(WIDTH * HEIGHT * PIXEL_BYTES), frame(shown.size());
    const VidadcImage image{ WIDTH, HEIGHT, frame.data(), WIDTH, HEIGHT, 0 };
    const char *failure;

    for (uint8_t &value : shown) {
        value = g_random_int();
    }
    vidadc_digitizer_show(adc, shown.data(), WIDTH, HEIGHT, nullptr);
    failure = grab(adc, frame);
    if (!failure && frame != shown) {
        failure = "the frame differs from the picture";
    }
    if (argc > 1 && !vidadc_image_save(&image, argv[1], &error)) {
        failure = error->message;
    }
    findings = vidadc_digitizer_findings(adc);
    for (guint i = 0; i < findings->len; i++) {
        const VidadcFinding &finding =
            g_array_index(findings, VidadcFinding, i);

        std::printf("%s: %s\n", finding.id, finding.text);
    }
    std::puts(failure ? failure : "the picture came back bit for bit");
    return failure ? 1 : 0;
}
