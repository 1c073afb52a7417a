/* SPDX-License-Identifier: MIT */
/* The registers of the TVP7002. */
#include "tvp7002/tvp7002.h"

/* clang-format off */
#define REGISTER(name) TVP7002_##name, #name
#define FIELD(owner, name) #name, TVP7002_##owner##_##name
#define COMMON(name) GENLOCK_##name, #name
#define COMMON_FIELD(owner, name) #name, GENLOCK_##owner##_##name
#define CHANNEL(name, colour) TVP7002_##name(VIDADC_##colour), #colour "_" #name
#define STORED " The model only stores it."

#define EACH_CHANNEL(name, ...)                                                \
    { CHANNEL(name, BLUE), __VA_ARGS__ },                                      \
    { CHANNEL(name, GREEN), __VA_ARGS__ },                                     \
    { CHANNEL(name, RED), __VA_ARGS__ }

#define CHANNEL_FIELDS(name, mask, text)                                       \
    { "RED" name, mask(VIDADC_RED), text },                                    \
    { "GREEN" name, mask(VIDADC_GREEN), "The same for green." },               \
    { "BLUE" name, mask(VIDADC_BLUE), "The same for blue." }

#define RESERVED(address, value)                                               \
    { address, .reset = (value), .reserved = 0xff, .meaning = "Reserved." }

#define WORD(address, name, value, unused, text)                               \
    { address, name "_LSB", .reset = (value) & 0xff, .meaning = (text) },      \
    { (address) + 1, name "_MSB", .reset = (value) >> 8, .reserved = (unused), \
      .meaning = "Its upper bits." }

#define EACH_FIELD(name, first, second, text)                                  \
    { TVP7002_##name(0), #name "_0", .reset = (first), .meaning = (text) },    \
    { TVP7002_##name(1), #name "_1", .reset = (second),                        \
      .meaning = "The same for the second field." }

#define MATRIX_ROW(row, name, green, blue, red)                                \
    WORD(TVP7002_MATRIX(row, 0), name "_G", green, 0,                          \
         "Green's weight in this row of the matrix. It is signed, and 2000 "   \
         "is 1."),                                                             \
    WORD(TVP7002_MATRIX(row, 1), name "_B", blue, 0, "Blue's weight."),        \
    WORD(TVP7002_MATRIX(row, 2), name "_R", red, 0, "Red's weight.")

const VidadcRegisterName tvp7002_registers[] = {
    { REGISTER(REVISION), .reset = 0x02, .read_only = 0xff,
      .meaning = "The chip's revision." },
    { COMMON(DIVIDER_MSB), .reset = 0x67,
      .meaning = "The upper 8 bits of the PLL's divider, which is the number "
                 "of the VCO's periods in a line." },
    { COMMON(DIVIDER_LSB), .reset = 0x20, .reserved = 0x0f,
      .meaning = "The divider takes effect when this is written.",
      .fields = { { COMMON_FIELD(DIVIDER_LSB, BITS), "Its lower 4 bits." } } },
    { COMMON(PLL), .reset = 0xa8, .reserved = 0x07,
      .meaning = "The PLL's oscillator and loop.",
      .fields = {
        { COMMON_FIELD(PLL, VCO_RANGE),
          "0 is for less than 36 MHz, 1 for up to 70, 2 for up to 135, and 3 "
          "for more." },
        { COMMON_FIELD(PLL, CURRENT), "The charge pump's current." },
      } },
    { COMMON(PHASE), .reset = 0x80, .reserved = 0x06,
      .meaning = "The sampling clock.",
      .fields = {
        { COMMON_FIELD(PHASE, STEPS), "Its delay, in steps of 1/32 of a clock." },
        { FIELD(PHASE, HALVE),
          "The post divider: 1 makes the clock half as fast as the VCO." },
      } },
    { COMMON(CLAMP_PLACEMENT), .reset = 0x32,
      .meaning = "The number of clocks from the clamp reference to the start "
                 "of the fine clamp." },
    { COMMON(CLAMP_DURATION), .reset = 0x20,
      .meaning = "The length of the fine clamp, in clocks." },
    { COMMON(HSOUT_WIDTH), .reset = 0x20,
      .meaning = "The length of the pulse on HSOUT, in clocks." },
    EACH_CHANNEL(FINE_GAIN, .meaning = "A digital gain of 1 + n / 256."),
    EACH_CHANNEL(FINE_OFFSET, .reset = 0x80,
                 .meaning = "Bits 9:2 of a value that is added to the code, "
                            "less 512."),
    { COMMON(SYNC), .reset = 0x5b,
      .meaning = "The choice of syncs, and polarities.",
      .fields = {
        { COMMON_FIELD(SYNC, POLARITY_OVERRIDE),
          "1 takes the polarity of Hsync from bit 6, and 0 detects it." },
        { COMMON_FIELD(SYNC, HSYNC_HIGH), "1 says that Hsync is positive." },
        { FIELD(SYNC, HSOUT_HIGH), "1 makes HSOUT active high." },
        { COMMON_FIELD(SYNC, HSYNC_OVERRIDE),
          "1 lets bit 3 pick the line sync, and 0 lets the chip pick it." },
        { COMMON_FIELD(SYNC, USE_SOG), "1 is the slicer, and 0 the HSYNC pin." },
        { FIELD(SYNC, VSOUT_HIGH), "1 makes VSOUT active high." },
        { COMMON_FIELD(SYNC, VSYNC_OVERRIDE),
          "1 lets bit 0 pick the field sync, and 0 lets the chip pick it." },
        { COMMON_FIELD(SYNC, USE_SEPARATOR),
          "1 is the separator, and 0 the VSYNC pin." },
      } },
    { COMMON(CONTROL), .reset = 0x2e, .reserved = 0x01,
      .meaning = "The CLAMP and COAST pins, and power.",
      .fields = {
        { COMMON_FIELD(CONTROL, CLAMP_EXTERNAL),
          "1 lets the CLAMP pin time the clamp." },
        { COMMON_FIELD(CONTROL, CLAMP_LOW), "1 makes that pin active low." },
        { COMMON_FIELD(CONTROL, COAST_ON_VSYNC),
          "1 is the internal coast, and 0 the COAST pin." },
        { COMMON_FIELD(CONTROL, COAST_OVERRIDE),
          "1 takes that pin's polarity from bit 3, and 0 detects it." },
        { COMMON_FIELD(CONTROL, COAST_HIGH), "1 says that it is active high." },
        { FIELD(CONTROL, STAY_AWAKE),
          "0 lets the chip power down while it has no sync." },
        { COMMON_FIELD(CONTROL, POWER_ON), "0 powers the chip down." },
      } },
    { COMMON(SOG), .reset = 0x5d,
      .meaning = "The slicer, and the levels of the clamps.",
      .fields = {
        { COMMON_FIELD(SOG, THRESHOLD),
          "The threshold is n times 11.27 mV above the sync tip." },
        { FIELD(SOG, MID_LEVELS),
          "For blue, green and red: 1 clamps to code 512, and 0 to the "
          "bottom." },
      } },
    { COMMON(SEPARATOR), .reset = 0x20,
      .meaning = "A pulse is Vsync if it is longer than n times 133 ns." },
    { COMMON(PRE_COAST), .meaning = "Lines of coasting before Vsync." },
    { COMMON(POST_COAST), .meaning = "Lines of coasting after Vsync." },
    { COMMON(STATUS), .read_only = 0xff,
      .meaning = "What the sync detectors have found.",
      .fields = {
        { COMMON_FIELD(STATUS, HSYNC), "The HSYNC pin has pulses." },
        { COMMON_FIELD(STATUS, FROM_SOG), "Line sync comes from the slicer." },
        { COMMON_FIELD(STATUS, HSYNC_HIGH),
          "Hsync is positive, or comes from the slicer." },
        { COMMON_FIELD(STATUS, VSYNC), "The VSYNC pin has pulses." },
        { COMMON_FIELD(STATUS, FROM_SEPARATOR),
          "Field sync comes from the separator." },
        { COMMON_FIELD(STATUS, VSYNC_HIGH),
          "The input's Vsync is positive, or comes from the separator." },
        { COMMON_FIELD(STATUS, SOG), "The slicer finds sync." },
        { FIELD(STATUS, COAST_HIGH),
          "It is 0 only while the separator is in use and finds fields." },
      } },
    { REGISTER(FORMAT), .reset = 0x04, .reserved = 0x90,
      .meaning = "The output format.",
      .fields = {
        { FIELD(FORMAT, RANGE),
          "1 limits codes to 4 to 1019. 2 limits them to 64 to 940 on the "
          "green port, and 64 to 960 on the others." },
        { FIELD(FORMAT, CLAMP_FROM_START),
          "1 makes the leading edge of Hsync the clamp reference." },
        { FIELD(FORMAT, CB_FIRST), "1 sends Cb before Cr in 4:2:2." },
        { FIELD(FORMAT, 422), "1 selects 4:2:2, and 0 selects 4:4:4." },
        { FIELD(FORMAT, EMBED),
          "1 inserts SAV and EAV. That needs 4:2:2, and range 1 or 2." },
      } },
    { REGISTER(MISC1), .reset = 0x11, .reserved = 0xec,
      .meaning = "The PLL's power.",
      .fields = {
        { FIELD(MISC1, CHROMA_ALIGN), "Chroma alignment." STORED },
        { FIELD(MISC1, PLL_OFF), "1 stops the PLL." },
        { FIELD(MISC1, PLL_START), "The PLL's start-up circuit." STORED },
      } },
    { REGISTER(MISC2), .reset = 0x03, .reserved = 0x8c,
      .meaning = "The output pins.",
      .fields = {
        { FIELD(MISC2, FIDOUT),
          "FIDOUT carries the field's number with 0, data enable with 1, the "
          "internal reference with 4, coast with 5 and the clamp with 6." },
        { FIELD(MISC2, SOGOUT_OFF), "1 floats SOGOUT." },
        { FIELD(MISC2, OUTPUTS_OFF),
          "1 floats the data, DATACLK, HSOUT, VSOUT and FIDOUT." },
      } },
    { REGISTER(MISC3), .reserved = 0xc8,
      .meaning = "The matrix, and polarities.",
      .fields = {
        { FIELD(MISC3, BLANK_LEVELS), "1 forces blanking levels." STORED },
        { FIELD(MISC3, MATRIX), "1 switches the colour matrix on." },
        { FIELD(MISC3, INVERT_FIDOUT), "1 inverts FIDOUT." },
        { FIELD(MISC3, INVERT_SOGOUT), "1 inverts SOGOUT." },
        { FIELD(MISC3, FALLING_EDGE),
          "1 changes the data on the falling edge of DATACLK." STORED },
      } },
    { REGISTER(MUX1),
      .meaning = "The analog inputs. 0 to 2 select inputs 1 to 3, and for "
                 "green 3 selects input 4.",
      .fields = {
        { FIELD(MUX1, SOG), "The slicer's input." },
        CHANNEL_FIELDS("", TVP7002_MUX1_VIDEO, "Red's input."),
      } },
    { REGISTER(MUX2), .reset = 0xc2,
      .meaning = "The sync pins, clocks and filters.",
      .fields = {
        { FIELD(MUX2, SOG_FILTER), "The slicer's low-pass filter." STORED },
        { FIELD(MUX2, CLAMP_FILTER), "The coarse clamp's filter." STORED },
        { FIELD(MUX2, EXT_REFERENCE),
          "1 gives the counters EXT_CLK, and 0 the internal reference." },
        { FIELD(MUX2, VSYNC_B), "1 selects VSYNC_B, and 0 VSYNC_A." },
        { FIELD(MUX2, PLL_CLOCK),
          "1 samples with the PLL's clock, and 0 with EXT_CLK." },
        { FIELD(MUX2, HSYNC_B), "1 selects HSYNC_B, and 0 HSYNC_A." },
      } },
    { TVP7002_COARSE_GAIN(VIDADC_GREEN), "COARSE_GAIN_GB", .reset = 0x77,
      .meaning = "Analog gains of 0.5 + n / 10.",
      .fields = {
        { "GREEN", TVP7002_COARSE_GAIN_BITS(VIDADC_GREEN), "Green's gain." },
        { "BLUE", TVP7002_COARSE_GAIN_BITS(VIDADC_BLUE), "Blue's gain." },
      } },
    { TVP7002_COARSE_GAIN(VIDADC_RED), "COARSE_GAIN_R", .reset = 0x07,
      .reserved = 0xf0, .meaning = "Likewise.",
      .fields = {
        { "RED", TVP7002_COARSE_GAIN_BITS(VIDADC_RED), "Red's gain." },
      } },
    { REGISTER(OFFSET_LSBS), .reserved = 0xc0,
      .meaning = "The rest of the fine offsets.",
      .fields = { CHANNEL_FIELDS("", TVP7002_TWO_BITS, "Bits 1:0 of red's.") } },
    EACH_CHANNEL(COARSE_OFFSET, .reset = 0x10, .reserved = 0xc0,
                 .meaning = "An offset ahead of the converter.",
                 .fields = {
                   { FIELD(COARSE_OFFSET, MINUS), "1 makes it negative." },
                   { FIELD(COARSE_OFFSET, STEPS), "Steps of 4 codes." },
                 }),
    { REGISTER(HSOUT_START), .reset = 0x0d,
      .meaning = "HSOUT begins 5 + n clocks after Hsync." },
    { REGISTER(MISC4), .reset = 0x08, .reserved = 0x70,
      .meaning = "The sync processor.",
      .fields = {
        { FIELD(MISC4, SYNC_RESET), "1 holds it in reset." },
        { FIELD(MISC4, STRIPPER),
          "1 hides pulses outside the window that register 34 sets." },
        { FIELD(MISC4, COAST_OFF), "1 switches the internal coast off." },
        { FIELD(MISC4, VSOUT_SOURCE), "Selects what times VSOUT." STORED },
        { FIELD(MISC4, VSOUT_DIRECT),
          "1 takes VSOUT straight from the separator or the pin." },
      } },
    EACH_CHANNEL(ALC_RESULT, .read_only = 0xff,
                 .meaning = "Bits 7:0 of 512 plus the ALC's estimate of "
                            "black."),
    { REGISTER(ALC), .reset = 0x80, .reserved = 0x7f,
      .meaning = "Automatic level control.",
      .fields = { { FIELD(ALC, ENABLE), "1 switches it on." } } },
    { REGISTER(ALC_MSBS), .read_only = 0xff,
      .meaning = "The rest of the ALC's results.",
      .fields = { CHANNEL_FIELDS("", TVP7002_TWO_BITS, "Bits 9:8 of red's.") } },
    { REGISTER(ALC_FILTER), .reset = 0x53, .reserved = 0x80,
      .meaning = "How the ALC finds black.",
      .fields = {
        { FIELD(ALC_FILTER, LINES),
          "Each line moves the estimate by 1 / 2^n of its error. Values "
          "above 10 act as 10." },
        { FIELD(ALC_FILTER, SAMPLES), "A line gives 2^(n + 1) samples." },
      } },
    RESERVED(0x29, 0x08),
    { REGISTER(FINE_CLAMP), .reset = 0x07, .reserved = 0x64,
      .meaning = "The fine clamps.",
      .fields = {
        { FIELD(FINE_CLAMP, CROSSTALK), "1 lessens crosstalk." STORED },
        { FIELD(FINE_CLAMP, SPEED), "Their time constant." STORED },
        { FIELD(FINE_CLAMP, GREEN_BLUE), "1 enables green's and blue's." },
        { FIELD(FINE_CLAMP, RED), "1 enables red's." },
      } },
    { REGISTER(POWER), .reserved = 0x80,
      .meaning = "Switches parts of the chip off.",
      .fields = {
        { FIELD(POWER, SOG_OFF), "1 stops the slicer." },
        { FIELD(POWER, SLICER_OFF), "So does this." },
        { FIELD(POWER, REFERENCE_OFF), "1 stops all three converters." },
        { FIELD(POWER, BIAS_OFF), "So does this." },
        CHANNEL_FIELDS("_OFF", TVP7002_POWER_ADC_OFF, "1 stops red's converter."),
      } },
    { REGISTER(ADC_SETUP), .reset = TVP7002_ADC_SETUP_SLOW,
      .meaning = "It should be 50 up to 110 MHz, and 80 above." STORED },
    { REGISTER(COARSE_CLAMP), .reserved = 0xf8,
      .meaning = "Bits 2:0 enable the coarse clamps." STORED },
    { REGISTER(SOG_CLAMP), .reset = 0x80, .reserved = 0x7f,
      .meaning = "Bit 7 enables the slicer's clamp." STORED },
    { REGISTER(VIDEO_CLAMP_CURRENT), .reset = 0x8c,
      .meaning = "The current of the coarse clamps." STORED },
    { REGISTER(SOG_CLAMP_CURRENT), .reset = 0x04,
      .meaning = "The current of the slicer's clamp." STORED },
    { REGISTER(ALC_PLACEMENT), .reset = 0x5a,
      .meaning = "The number of clocks from the clamp reference to the ALC's "
                 "samples." },
    RESERVED(0x32, 0x18),
    RESERVED(0x33, 0x60),
    { REGISTER(STRIPPER_WIDTH), .reset = 0x03,
      .meaning = "The stripper's window on each side of the leading edge of "
                 "Hsync, in periods of the counters' reference." },
    { REGISTER(VSOUT_ALIGN), .reset = 0x10,
      .meaning = "VSOUT begins n - 1 clocks after HSOUT, where n is signed." },
    { REGISTER(BYPASS), .reserved = 0xfc,
      .meaning = "Raw syncs on the outputs.",
      .fields = {
        { FIELD(BYPASS, VSYNC), "1 passes Vsync to VSOUT as it comes." },
        { FIELD(BYPASS, HSYNC), "1 passes Hsync to HSOUT as it comes." },
      } },
    { REGISTER(LINES_LSB), .read_only = 0xff,
      .meaning = "The lower 8 bits of the number of lines in a frame. Without "
                 "a signal it is 1." },
    { REGISTER(LINES_MSB), .read_only = 0xff,
      .meaning = "More about the frame.",
      .fields = {
        { FIELD(LINES_MSB, MACROVISION), "There are copy protection pulses." },
        { FIELD(LINES_MSB, PROGRESSIVE), "The signal is not interlaced." },
        { FIELD(LINES_MSB, BITS), "The upper 4 bits of the number of lines." },
      } },
    { REGISTER(CLOCKS_LSB), .read_only = 0xff,
      .meaning = "The lower 8 bits of the length of a line, in periods of the "
                 "reference." },
    { REGISTER(CLOCKS_MSB), .read_only = 0xff,
      .meaning = "The rest of that length.",
      .fields = { { FIELD(CLOCKS_MSB, BITS), "Its upper 4 bits." } } },
    { REGISTER(HSYNC_WIDTH), .read_only = 0xff,
      .meaning = "The width of Hsync, in periods of the reference." },
    { REGISTER(VSYNC_WIDTH), .read_only = 0xff,
      .meaning = "The width of Vsync.",
      .fields = { { FIELD(VSYNC_WIDTH, LINES), "It is in lines." } } },
    { REGISTER(LINE_TOLERANCE), .reset = 0x03,
      .meaning = "How much the length of a line may vary." STORED },
    RESERVED(0x3e, 0x04),
    { REGISTER(BANDWIDTH), .reserved = 0xf0,
      .meaning = "Bits 3:0 set the inputs' low-pass filter." STORED },
    WORD(TVP7002_AVID_START, "AVID_START", 300, 0xe0,
         "Where SAV and data enable come, in clocks."),
    WORD(TVP7002_AVID_STOP, "AVID_STOP", 1580, 0xe0,
         "Where EAV comes and data enable ends, in clocks."),
    EACH_FIELD(VBLK_START, 0x05, 0x00,
               "Lines from the start of the first field's blanking to Vsync."),
    EACH_FIELD(VBLK_LENGTH, 0x1e, 0x00,
               "Lines of blanking in the first field."),
    EACH_FIELD(F_START, 0x00, 0x00,
               "Lines from the first field's Vsync to the change of F. It is "
               "signed."),
    MATRIX_ROW(0, "ROW1", 0x16e3, 0x024f, 0x06ce),
    MATRIX_ROW(1, "ROW2", 0xf3ab, 0x1000, 0xfc55),
    MATRIX_ROW(2, "ROW3", 0xf178, 0xfe88, 0x1000),
    { 0 },
};
/* clang-format on */
