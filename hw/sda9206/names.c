/* SPDX-License-Identifier: MIT */
/* Names of the registers and their fields, for traces and dumps. */
#include "debug/names.h"
#include "sda9206/regs.h"

#define REGISTER(name) SDA9206_##name, #name
/* clang-format off */
#define FIELD(owner, name) { #name, SDA9206_##owner##_##name }
#define WHOLE { { 0 } }

const VidadcRegisterName vidadc_sda9206_names[] = {
    { REGISTER(OUTPUT), { FIELD(OUTPUT, UV3FIL), FIELD(OUTPUT, FORMAT),
      FIELD(OUTPUT, UVCODE), FIELD(OUTPUT, YCODE), FIELD(OUTPUT, OENB),
      FIELD(OUTPUT, OENA) } },
    { REGISTER(DELAY), { FIELD(DELAY, YD) } },
    { REGISTER(PINS), WHOLE },
    { REGISTER(WINDOW), { FIELD(WINDOW, CGSUP), FIELD(WINDOW, VWIWI) } },
    { REGISTER(CLOCKS), { FIELD(CLOCKS, OEFB), FIELD(CLOCKS, S1CL),
      FIELD(CLOCKS, S2CL) } },
    { REGISTER(SYNC), { FIELD(SYNC, SCHW), FIELD(SYNC, HPLL),
      FIELD(SYNC, VTHRE), FIELD(SYNC, CLOF) } },
    { REGISTER(MODE), { FIELD(MODE, TV), FIELD(MODE, FREE), FIELD(MODE, VOFF),
      FIELD(MODE, VF), FIELD(MODE, TERM), FIELD(MODE, GENMOD),
      FIELD(MODE, SYPOL) } },
    { REGISTER(RATE), { FIELD(RATE, 2FH), FIELD(RATE, HSWMA),
      FIELD(RATE, HSWMI), FIELD(RATE, INC) } },
    { REGISTER(BON), WHOLE },
    { REGISTER(BOF), WHOLE },
    { REGISTER(H1ON), WHOLE },
    { REGISTER(H1OF), WHOLE },
    { REGISTER(H2ON), WHOLE },
    { REGISTER(H2OF), WHOLE },
    { REGISTER(HSON), WHOLE },
    { REGISTER(FREEZE), { FIELD(FREEZE, FION), FIELD(FREEZE, FILE) } },
    { REGISTER(GAIN_Y), { FIELD(GAIN_Y, SYNAMP), FIELD(GAIN_Y, YAMP) } },
    { REGISTER(GAIN_UV), { FIELD(GAIN_UV, UAMP), FIELD(GAIN_UV, VAMP) } },
    { REGISTER(PADS), { FIELD(PADS, DATDEL), FIELD(PADS, DATSLOP),
      FIELD(PADS, CLKSLOP) } },
    { VIDADC_STATUS_BYTE, "STATUS0", { FIELD(STATUS0, CON),
      FIELD(STATUS0, THRELIM), FIELD(STATUS0, FFGF), FIELD(STATUS0, FF),
      FIELD(STATUS0, POR) } },
    { VIDADC_STATUS_BYTE + 1, "STATUS1", WHOLE },
    { 0 },
};
/* clang-format on */
