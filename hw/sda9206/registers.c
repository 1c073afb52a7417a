/* SPDX-License-Identifier: MIT */
/* The registers and status bytes of the SDA 9206. */
#include "sda9206/sda9206.h"

/* clang-format off */
#define REGISTER(name) SDA9206_##name, #name
#define FIELD(owner, name) #name, SDA9206_##owner##_##name
#define UNUSED_ROW(address, value)                                             \
    { (address), .reset = (value), .reserved = 0xff, .meaning = "Unused." }

const VidadcRegisterName vidadc_sda9206_names[] = {
    { REGISTER(OUTPUT), .reset = 0x10, .reserved = 0x80,
      .meaning = "The format on the data ports.",
      .fields = {
        { FIELD(OUTPUT, UV3FIL),
          "1 turns on the third filter stage for U and V. In 4:1:1 that "
          "stage is always on." },
        { FIELD(OUTPUT, FORMAT),
          "0 selects CCIR 656, 1 selects 4:2:2, and 2 and 3 select 4:1:1." },
        { FIELD(OUTPUT, UVCODE),
          "1 codes U and V in two's complement, and 0 in straight binary." },
        { FIELD(OUTPUT, YCODE), "The same for Y." },
        { FIELD(OUTPUT, OENB), "1 turns port B on." },
        { FIELD(OUTPUT, OENA), "1 turns port A on." },
      } },
    { REGISTER(DELAY), .reset = 0x40, .reserved = 0x0f,
      .meaning = "The luma delay.",
      .fields = {
        { FIELD(DELAY, YD),
          "Delays Y against U and V by YD - 4 periods of 13.5 MHz." },
      } },
    { REGISTER(PINS), .reserved = 0x0f,
      .meaning = "With bit 4 (SELH1I1), pin H1I1 shows the level in bit 6 "
                 "(I1) and not the pulse H1. Bits 5 (SELH2I2) and 7 (I2) do "
                 "the same for H2I2." },
    { REGISTER(WINDOW), .reserved = 0xf0,
      .meaning = "Immunity to false syncs.",
      .fields = {
        { FIELD(WINDOW, CGSUP),
          "Limits how far copy protection can shift the sync slicer. 0 sets "
          "no limit, and 1 to 3 set 27, 14 and 7 mV." },
        { FIELD(WINDOW, VWIWI),
          "The width of the window for vertical pulses." },
      } },
    { REGISTER(CLOCKS), .reset = 0x28, .reserved = 0x83,
      .meaning = "The clock and pulse outputs.",
      .fields = {
        { FIELD(CLOCKS, OEFB), "1 turns the outputs BLN, HS and VS on." },
        { FIELD(CLOCKS, S1CL),
          "The clock on CLK1. 0 is off, and 1 to 3 are 6.75, 13.5 and 27 "
          "MHz." },
        { FIELD(CLOCKS, S2CL), "The same for CLK2." },
      } },
    { REGISTER(SYNC), .reserved = 0x87,
      .meaning = "How sync is taken.",
      .fields = {
        { FIELD(SYNC, SCHW),
          "1 turns on the flywheel, which supplies missing vertical pulses." },
        { FIELD(SYNC, HPLL),
          "0 gives 864 periods of 13.5 MHz in a line, and 1 gives 858." },
        { FIELD(SYNC, VTHRE),
          "How long a sync pulse must last to count as vertical: 26.6 µs "
          "with 0, and 11.3 µs with 1." },
        { FIELD(SYNC, CLOF), "1 turns off the clamp of the SYNC input." },
      } },
    { REGISTER(MODE), .reserved = 0x02,
      .meaning = "How the PLL and VS follow the input.",
      .fields = {
        { FIELD(MODE, TV),
          "0 makes the PLL fast, for tapes. 1 makes it slow and steady, for "
          "broadcasts." },
        { FIELD(MODE, FREE),
          "1 makes VS run freely, whatever the input does." },
        { FIELD(MODE, VOFF),
          "1 accepts vertical pulses outside the window too." },
        { FIELD(MODE, VF), "0 sets the chip for 625 lines, and 1 for 525." },
        { FIELD(MODE, TERM),
          "1 makes VS run freely without interlace, every 312 or 262 lines." },
        { FIELD(MODE, GENMOD),
          "1 stops the PLL from following the input, so that INC alone sets "
          "the clock." },
        { FIELD(MODE, SYPOL),
          "0 expects negative sync pulses, and 1 positive ones." },
      } },
    { REGISTER(RATE), .reset = 0x06,
      .meaning = "The line rate, and the width of line sync.",
      .fields = {
        { FIELD(RATE, 2FH),
          "1 selects double line rates, and turns the converters off." },
        { FIELD(RATE, HSWMA),
          "The widest pulse that counts as line sync: 6.2 µs with 0, and 9 "
          "µs with 1. 2FH halves it." },
        { FIELD(RATE, HSWMI),
          "The narrowest one: 3 µs with 0, and 1.7 µs with 1. 2FH about "
          "halves it." },
        { FIELD(RATE, INC),
          "The line rate in the middle of the PLL's range. 6 suits standard "
          "video." },
      } },
    { REGISTER(BON),
      .meaning = "When BLN falls and blanking starts." },
    { REGISTER(BOF),
      .meaning = "When BLN rises and the picture starts." },
    { REGISTER(H1ON),
      .meaning = "When the pulse H1 starts." },
    { REGISTER(H1OF),
      .meaning = "When H1 stops." },
    { REGISTER(H2ON),
      .meaning = "When the pulse H2 starts. H2 also times the clamp." },
    { REGISTER(H2OF),
      .meaning = "When H2 stops." },
    { REGISTER(HSON),
      .meaning = "When HS starts. It lasts 16 periods of 13.5 MHz." },
    { REGISTER(FREEZE),
      .meaning = "When the PLL's frequency is frozen.",
      .fields = {
        { FIELD(FREEZE, FION),
          "How many lines before the vertical pulse that begins." },
        { FIELD(FREEZE, FILE), "For how many lines it lasts." },
      } },
    { REGISTER(GAIN_Y),
      .meaning = "The gains of SYNC and Y.",
      .fields = {
        { FIELD(GAIN_Y, SYNAMP), "For SYNC: 0 for 0 dB, or 6 for 6 dB." },
        { FIELD(GAIN_Y, YAMP), "The same for Y." },
      } },
    { REGISTER(GAIN_UV),
      .meaning = "The gains of U and V.",
      .fields = {
        { FIELD(GAIN_UV, UAMP), "For U: 0 for 0 dB, or 6 for 6 dB." },
        { FIELD(GAIN_UV, VAMP), "The same for V." },
      } },
    { REGISTER(PADS), .reserved = 0x03,
      .meaning = "The drivers of the output pins.",
      .fields = {
        { FIELD(PADS, DATDEL), "Their delay. 0 and 1 are allowed." },
        { FIELD(PADS, DATSLOP),
          "Matches the data pins to their supply: 0 for 5 V, or 1 for 3.3 "
          "V. The sheet allows 1 only with CCIR 656." },
        { FIELD(PADS, CLKSLOP),
          "Matches the clock pins to their supply: 0 for 5 V, or 2 for 3.3 "
          "V." },
      } },
    { VIDADC_STATUS_BYTE, "STATUS0", .read_only = 0xff,
      .meaning = "The first byte of every read.",
      .fields = {
        { FIELD(STATUS0, CON),
          "The PLL is within 32 periods of 27 MHz of the input's sync." },
        { FIELD(STATUS0, THRELIM),
          "The PLL is well locked: it has stayed within 8 such periods for "
          "8 lines." },
        { FIELD(STATUS0, FFGF),
          "The length of a field fits the window of one of the two systems." },
        { FIELD(STATUS0, FF),
          "A field has 287 lines or more, as in the 625-line system." },
        { FIELD(STATUS0, POR),
          "There has been a reset since this byte was last read." },
      } },
    { VIDADC_STATUS_BYTE + 1, "STATUS1", .read_only = 0xff,
      .meaning = "The second byte of every read. Bits 5 (OFLY) and 4 (UFLY) "
                 "say that Y has been above and below the converter's range. "
                 "Bits 3 and 2 say that of U, and 1 and 0 of V." },
    { 0 },
};

/* Apart from the rest, since users of that table stop at a row with no name. */
const VidadcRegisterName sda9206_unused_registers[] = {
    UNUSED_ROW(0x0f, 0x00),
    UNUSED_ROW(0x14, 0x13),
    UNUSED_ROW(0x15, 0x00),
    UNUSED_ROW(0x16, 0x00),
    UNUSED_ROW(0x17, 0x00),
    { 0 },
};
/* clang-format on */
