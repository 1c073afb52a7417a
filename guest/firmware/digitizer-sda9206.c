/* SPDX-License-Identifier: MIT */
/* The SDA 9206, as a parallel 4:2:2 source at 13.5 MHz. */
#include "digitizer-model.h"

#include "sda9206/regs.h"

#define CLOCKS_525_LINES 858
#define INC_15_KHZ 6
#define BON_DELAY_CLOCKS 7
#define BOF_DELAY_CLOCKS 8
#define BLACK_CODE 16
/* 127.5 codes a volt, doubled by the amplifiers, over 700 mV. */
#define SPAN_DECICODES 1785

static bool start(Digitizer *adc)
{
    adc->name = "sda9206";
    adc->max_clock_hz = 13500000;
    digitizer_want(adc, SDA9206_OUTPUT,
                   FIELD(SDA9206_OUTPUT_FORMAT, SDA9206_FORMAT_422) |
                       SDA9206_OUTPUT_OENA | SDA9206_OUTPUT_OENB);
    digitizer_want(adc, SDA9206_DELAY,
                   FIELD(SDA9206_DELAY_YD, SDA9206_YD_ALIGNED));
    digitizer_want(adc, SDA9206_WINDOW, SDA9206_WINDOW_CGSUP);
    digitizer_want(adc, SDA9206_CLOCKS,
                   SDA9206_CLOCKS_OEFB |
                       FIELD(SDA9206_CLOCKS_S1CL, SDA9206_CLOCK_13_5));
    /* No flywheel and no window, so that VS shows what the input does. */
    digitizer_want(adc, SDA9206_SYNC, SDA9206_SYNC_VTHRE);
    digitizer_want(adc, SDA9206_MODE, SDA9206_MODE_VOFF);
    digitizer_want(adc, SDA9206_RATE, FIELD(SDA9206_RATE_INC, INC_15_KHZ));
    digitizer_want(adc, SDA9206_GAIN_Y,
                   FIELD(SDA9206_GAIN_Y_SYNAMP, SDA9206_GAIN_6_DB) |
                       FIELD(SDA9206_GAIN_Y_YAMP, SDA9206_GAIN_6_DB));
    digitizer_want(adc, SDA9206_GAIN_UV,
                   FIELD(SDA9206_GAIN_UV_UAMP, SDA9206_GAIN_6_DB) |
                       FIELD(SDA9206_GAIN_UV_VAMP, SDA9206_GAIN_6_DB));
    return true;
}

static bool sense(Digitizer *adc, DigitizerInput *input)
{
    uint8_t status;

    /* Whatever the subaddress, a read begins with the status. */
    if (!digitizer_read(adc, SDA9206_OUTPUT, &status)) {
        return false;
    }
    *input = (DigitizerInput){ .present = status & SDA9206_STATUS0_CON,
                               .sync_on_green = true };
    return true;
}

static DigitizerOutput set_mode(Digitizer *adc, const Mode *mode,
                                const DigitizerInput *input)
{
    bool lines_525 = mode_line_clocks(mode) == CLOCKS_525_LINES;
    int clamp_start = mode->hsync + mode->hback / 4;

    (void)input;
    digitizer_want(adc, SDA9206_SYNC,
                   SDA9206_SYNC_VTHRE | (lines_525 ? SDA9206_SYNC_HPLL : 0));
    digitizer_want(adc, SDA9206_MODE,
                   SDA9206_MODE_VOFF | (lines_525 ? SDA9206_MODE_VF : 0));
    /* All but BOF count backwards from the leading edge of sync. */
    digitizer_want(adc, SDA9206_BON, mode->hfront + BON_DELAY_CLOCKS);
    digitizer_want(adc, SDA9206_BOF,
                   mode->hsync + mode->hback - BOF_DELAY_CLOCKS);
    digitizer_want(adc, SDA9206_H2ON, (uint8_t)-clamp_start);
    digitizer_want(adc, SDA9206_H2OF,
                   (uint8_t)(-clamp_start - mode->hback / 2));
    return (DigitizerOutput){ .from_blank = true,
                              .chroma_422 = true,
                              .ypbpr = true,
                              .black_code = BLACK_CODE,
                              .span_decicodes = SPAN_DECICODES };
}

bool digitizer_move_blank_end(Digitizer *adc, int clocks)
{
    digitizer_want(adc, SDA9206_BOF,
                   (uint8_t)(adc->wanted[SDA9206_BOF] + clocks));
    return digitizer_commit(adc, SDA9206_BOF, SDA9206_BOF);
}

const DigitizerModel sda9206_model = {
    .address = 0x58,
    .status_bytes = 2,
    .last_register = 0x15,
    .start = start,
    .sense = sense,
    .set_mode = set_mode,
};
