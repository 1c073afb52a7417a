/* SPDX-License-Identifier: MIT */
/* The registers of the 9883 family. */
#include "ad9883/ad9883.h"

/* clang-format off */
#define REGISTER(name) AD9883_##name, #name
#define CAT_REGISTER(name) CAT9883_##name, #name
#define FIELD(owner, name) #name, AD9883_##owner##_##name

#define PHASE_ROW(value)                                                       \
    { REGISTER(PHASE), .reset = (value), .reserved = 0x07,                     \
      .meaning = "When in each clock the sample is taken.",                    \
      .fields = {                                                              \
        { FIELD(PHASE, STEPS),                                                 \
          "Delays the sample, in steps of 1/32 of a clock." },                 \
      } }

#define CLAMP_ROWS(value)                                                      \
    { REGISTER(CLAMP_PLACEMENT), .reset = (value),                             \
      .meaning = "The number of clocks from the end of Hsync to the start of " \
                 "the clamp." },                                               \
    { REGISTER(CLAMP_DURATION), .reset = (value),                              \
      .meaning = "The length of the clamp, in clocks." }

#define GAIN_ROW(name, channel)                                                \
    { AD9883_GAIN + (channel), name, .reset = 0x80,                            \
      .meaning = "The channel's input range, from 0.5 V at 00 to 1 V at FF. A "\
                 "larger value gives less contrast." }

#define OFFSET_ROW(name, channel, unused)                                      \
    { AD9883_OFFSET + (channel), name, .reset = 0x80, .reserved = (unused),    \
      .meaning = "The channel's offset. A larger value gives a darker "        \
                 "picture." }

#define OFFSET_ROWS(unused)                                                    \
    OFFSET_ROW("RED_OFFSET", VIDADC_RED, unused),                              \
    OFFSET_ROW("GREEN_OFFSET", VIDADC_GREEN, unused),                          \
    OFFSET_ROW("BLUE_OFFSET", VIDADC_BLUE, unused)

#define CONTROL_ROW(unused)                                                    \
    { REGISTER(CONTROL), .reset = 0x4e, .reserved = (unused),                  \
      .meaning = "What times the clamp and the coasting, and power.",          \
      .fields = {                                                              \
        { FIELD(CONTROL, CLAMP_EXTERNAL),                                      \
          "With 1 the CLAMP pin times the clamp. With 0, registers 05 and "    \
          "06 do." },                                                          \
        { FIELD(CONTROL, CLAMP_LOW), "1 makes the CLAMP pin active low." },    \
        { FIELD(CONTROL, COAST_ON_VSYNC),                                      \
          "With 1 the PLL coasts during Vsync. With 0 it coasts while the "    \
          "COAST pin is active." },                                            \
        { FIELD(CONTROL, COAST_OVERRIDE),                                      \
          "With 0 the chip detects the polarity of the COAST pin. With 1 it "  \
          "takes the polarity from bit 3." },                                  \
        { FIELD(CONTROL, COAST_HIGH),                                          \
          "1 says that the COAST pin is active high." },                       \
        { FIELD(CONTROL, ALLOW_SEEK),                                          \
          "1 lets the chip enter its low-power seek mode while no input has "  \
          "sync." },                                                           \
        { FIELD(CONTROL, POWER_ON), "0 powers the chip down." },               \
      } }

#define FORMAT_ROW(value, unused, text)                                        \
    { REGISTER(FORMAT), .reset = (value), .reserved = (unused),                \
      .meaning = (text),                                                       \
      .fields = { { FIELD(FORMAT, 444),                                        \
                    "1 selects 4:4:4 output, and 0 selects 4:2:2." } } }

/* The AD9883A's, and then those that only the CAT9883C reaches. */
const VidadcRegisterName vidadc_9883_names[] = {
    { REGISTER(REVISION), .read_only = 0xff,
      .meaning = "The chip's revision." },
    { REGISTER(DIVIDER_MSB), .reset = 0x69,
      .meaning = "The upper 8 bits of the PLL's divider, which is the number "
                 "of clocks in a line, minus one." },
    { REGISTER(DIVIDER_LSB), .reset = 0xd0, .reserved = 0x0f,
      .meaning = "A write makes the whole divider take effect.",
      .fields = {
        { FIELD(DIVIDER_LSB, BITS), "The lower 4 bits of the divider." },
      } },
    { REGISTER(PLL), .reset = 0x48, .reserved = 0x07,
      .meaning = "The PLL's oscillator and loop.",
      .fields = {
        { FIELD(PLL, VCO_RANGE), "Selects one of the four frequency ranges." },
        { FIELD(PLL, CURRENT), "The charge pump's current." },
      } },
    PHASE_ROW(0x80),
    CLAMP_ROWS(0x80),
    { REGISTER(HSOUT_WIDTH), .reset = 0x20,
      .meaning = "The width of the HSOUT pulse, in clocks." },
    GAIN_ROW("RED_GAIN", VIDADC_RED),
    GAIN_ROW("GREEN_GAIN", VIDADC_GREEN),
    GAIN_ROW("BLUE_GAIN", VIDADC_BLUE),
    OFFSET_ROWS(0x01),
    { REGISTER(SYNC), .reset = 0x40,
      .meaning = "Where the syncs come from, and their polarities.",
      .fields = {
        { FIELD(SYNC, POLARITY_OVERRIDE),
          "With 0 the chip detects the polarity of Hsync. With 1 it takes "
          "the polarity from bit 6." },
        { FIELD(SYNC, HSYNC_HIGH),
          "1 says that Hsync pulses are positive, and 0 that they are "
          "negative." },
        { FIELD(SYNC, HSOUT_LOW),
          "1 makes the pulses on HSOUT and SOGOUT negative." },
        { FIELD(SYNC, HSYNC_OVERRIDE),
          "With 0 the chip picks the input that has line sync. With 1, bit "
          "3 picks it." },
        { FIELD(SYNC, USE_SOG),
          "1 selects sync on green, and 0 the Hsync pin." },
        { FIELD(SYNC, VSOUT_TRUE),
          "1 passes Vsync to VSOUT as it is, and 0 inverts it." },
        { FIELD(SYNC, VSYNC_OVERRIDE),
          "With 0 the chip picks the source of field sync. With 1, bit 0 "
          "picks it." },
        { FIELD(SYNC, USE_SEPARATOR),
          "1 selects the sync separator, and 0 the Vsync pin." },
      } },
    CONTROL_ROW(0x01),
    { REGISTER(SOG), .reset = 0xb8,
      .meaning = "Sync on green, and the levels of the clamps.",
      .fields = {
        { FIELD(SOG, THRESHOLD),
          "The threshold of the slicer that finds sync on green." },
        { "MIDSCALE_RGB", AD9883_SOG_MIDSCALE_ALL,
          "A bit each for red, green and blue, from the top. 1 clamps to "
          "midscale (code 128), and 0 to ground (code 0)." },
      } },
    { REGISTER(SEPARATOR), .reset = 0x20,
      .meaning = "How long a pulse must last for the separator to take it as "
                 "Vsync, in steps of 200 ns." },
    { REGISTER(PRE_COAST),
      .meaning = "How many lines before Vsync the PLL starts to coast." },
    { REGISTER(POST_COAST),
      .meaning = "How many lines after Vsync the PLL goes on coasting." },
    { REGISTER(STATUS), .read_only = 0xff,
      .meaning = "What the sync detectors have found.",
      .fields = {
        { FIELD(STATUS, HSYNC), "The Hsync pin has pulses." },
        { FIELD(STATUS, FROM_SOG), "Line sync is being taken from green." },
        { FIELD(STATUS, HSYNC_HIGH), "The line sync pulses are positive." },
        { FIELD(STATUS, VSYNC), "The Vsync pin has pulses." },
        { FIELD(STATUS, FROM_SEPARATOR),
          "Field sync is being taken from the separator." },
        { FIELD(STATUS, VSOUT_HIGH), "The pulses on VSOUT are positive." },
        { FIELD(STATUS, SOG), "There is sync on green." },
        { FIELD(STATUS, COAST_HIGH), "The COAST pin is active high." },
      } },
    FORMAT_ROW(0xff, 0x0c,
               "The output format. Bits 7:4 and 0 may have either value."),
    { REGISTER(TEST_16), .reserved = 0xff,
      .meaning = "For the maker's tests." },
    { REGISTER(TEST_17), .read_only = 0xff,
      .meaning = "For the maker's tests.",
      .fields = {
        { FIELD(TEST_17, LOCK),
          "The PLL is locked. Only the MST9883 ever sets this bit." },
      } },
    { REGISTER(TEST_18), .read_only = 0xff,
      .meaning = "For the maker's tests." },
    { CAT_REGISTER(CALIBRATION), .reset = 0x03, .reserved = 0xf0,
      .meaning = "Automatic calibration. Bits 1:0 may have any value.",
      .fields = {
        { "MODE", CAT9883_CALIBRATION_MODE,
          "0 calibrates nothing, and 1 the offset. 2 also balances the "
          "channels' gains, and 3 adds automatic gain control (AGC) to "
          "that." },
      } },
    { CAT_REGISTER(OUTPUT), .reset = CAT9883_OUTPUT_ENABLE,
      .meaning = "The data outputs.",
      .fields = {
        { "ENABLE", CAT9883_OUTPUT_ENABLE, "1 turns them on." },
      } },
    { CAT_REGISTER(REFRESH), .undocumented = true,
      .meaning = "Writing 68 refreshes the line count." },
    { CAT_REGISTER(PLL_SETUP), .undocumented = true,
      .meaning = "Once this has been written, the VCO range is not enforced." },
    { CAT_REGISTER(LINES_LSB), .read_only = 0xff, .undocumented = true,
      .meaning = "The lower 8 bits of the line count, which is the number of "
                 "lines in a field." },
    { CAT_REGISTER(LINES_MSB), .read_only = 0xff, .undocumented = true,
      .meaning = "Without a signal the line count is FFF.",
      .fields = {
        { "BITS", CAT9883_LINES_MSB_BITS, "Its upper 4 bits." },
      } },
    { 0 },
};

const VidadcRegisterName mst9883_registers[] = {
    PHASE_ROW(0x40),
    CLAMP_ROWS(0x05),
    OFFSET_ROWS(0),
    FORMAT_ROW(0x02, 0xf5,
               "The output format. In 4:2:2, bit 3 (UVI) sends V before U."),
    { 0 },
};

const VidadcRegisterName cat9883_registers[] = {
    CONTROL_ROW(0),
    FORMAT_ROW(0xff, 0, "The output format. Only bit 1 has an effect."),
    { 0 },
};
/* clang-format on */
