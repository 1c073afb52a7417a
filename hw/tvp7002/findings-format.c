/* SPDX-License-Identifier: MIT */
/* Findings about the clamps' levels, the matrix and the output format. */
#include "tvp7002/findings.h"

#include "source/dac.h"

#define MID_LEVEL_CHROMA \
    (TVP7002_SOG_MID_LEVEL(VIDADC_RED) | TVP7002_SOG_MID_LEVEL(VIDADC_BLUE))
/* Less than a step of 8 bits */
#define TOLERABLE_MATRIX_CODES 3

/* The row that makes Y, Cb or Cr of G, B and R; or G, R or B of Y, Pb and Pr.
 */
static void standard_row(const VidadcDiagnosis *diagnosis, int row,
                         int weights_q13[VIDADC_CHANNELS])
{
    const int64_t one = VIDADC_LUMA_ONE;
    VidadcLumaWeights luma = vidadc_luma_weights(diagnosis->source->mode);
    int64_t red = luma.red, blue = luma.blue, green = one - red - blue;
    int64_t pb = 2 * (one - blue), pr = 2 * (one - red);
    /* Three numerators, and their denominator */
    const int64_t rows[2][VIDADC_CHANNELS][VIDADC_CHANNELS + 1] = {
        { { green, blue, red, one },
          { -green, one - blue, -red, pb },
          { -green, -blue, one - red, pr } },
        { { one * green, -blue * pb, -red * pr, one * green },
          { one, 0, pr, one },
          { one, pb, 0, one } },
    };
    const int64_t *parts = rows[tvp7002_takes_ypbpr(diagnosis)][row];

    for (int i = 0; i < VIDADC_CHANNELS; i++) {
        weights_q13[i] = (int)vidadc_div_round(parts[i] * TVP7002_MATRIX_ONE,
                                               parts[VIDADC_CHANNELS]);
    }
}

static void check_matrix_row(VidadcDiagnosis *diagnosis, int row)
{
    static const char *const names[2][VIDADC_CHANNELS] = {
        { "Y", "Cb", "Cr" }, { "green", "red", "blue" }
    };
    bool ypbpr = tvp7002_takes_ypbpr(diagnosis);
    int weights_q13[VIDADC_CHANNELS], worst_q13 = 0, codes_q13 = 0;
    VidadcCure cure = { 0 };

    standard_row(diagnosis, row, weights_q13);
    for (int column = 0; column < VIDADC_CHANNELS; column++) {
        int address = TVP7002_MATRIX(row, column);
        int off_q13 =
            ABS((int16_t)tvp7002_word(tvp7002_of(diagnosis), address) -
                weights_q13[column]);

        worst_q13 = MAX(worst_q13, off_q13);
        codes_q13 +=
            off_q13 * (ypbpr && column ? TVP7002_MID_CODE : VIDADC_WIDE_MAX);
        tvp7002_cure_word(&cure, diagnosis, address, weights_q13[column]);
    }
    if (codes_q13 > TOLERABLE_MATRIX_CODES * TVP7002_MATRIX_ONE) {
        vidadc_report(diagnosis, FINDING_COLOUR_MATRIX,
                      worst_q13 > TVP7002_MATRIX_ONE / 4 ? VIDADC_SEVERITY_ERROR
                                                         : VIDADC_SEVERITY_NOTE,
                      cure,
                      "row %d of the matrix is up to %d codes from making %s "
                      "of this source's %s",
                      row + 1, codes_q13 / TVP7002_MATRIX_ONE,
                      names[ypbpr][row], ypbpr ? "YPbPr" : "RGB");
    }
}

static void check_subsampling(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    bool ypbpr = tvp7002_takes_ypbpr(diagnosis);

    if (TVP7002_FIELD(adc, FORMAT, 422) &&
        ypbpr == TVP7002_FIELD(adc, MISC3, MATRIX)) {
        vidadc_report(diagnosis, FINDING_OUTPUT_FORMAT, VIDADC_SEVERITY_ERROR,
                      ypbpr ? vidadc_cure_field(diagnosis, TVP7002_MISC3,
                                                TVP7002_MISC3_MATRIX, 0)
                            : vidadc_cure_field(
                                  diagnosis, TVP7002_FORMAT,
                                  TVP7002_FORMAT_422 | TVP7002_FORMAT_EMBED, 0),
                      "4:2:2 halves the red and blue of %s",
                      ypbpr ? "the matrix's RGB" : "an RGB source");
    }
    if (TVP7002_FIELD(adc, FORMAT, EMBED) && !tvp7002_embeds_syncs(adc)) {
        vidadc_report(diagnosis, FINDING_OUTPUT_FORMAT, VIDADC_SEVERITY_WARNING,
                      TVP7002_FIELD(adc, FORMAT, 422)
                          ? vidadc_cure_field(diagnosis, TVP7002_FORMAT,
                                              TVP7002_FORMAT_RANGE,
                                              TVP7002_RANGE_EXTENDED)
                          : vidadc_cure_field(diagnosis, TVP7002_FORMAT,
                                              TVP7002_FORMAT_EMBED, 0),
                      "there are no SAV and EAV, as they need 4:2:2 and a "
                      "limited range of codes");
    }
}

void tvp7002_check_format(VidadcDiagnosis *diagnosis)
{
    bool ypbpr = tvp7002_takes_ypbpr(diagnosis);
    VidadcCure clamps =
        vidadc_cure_field(diagnosis, GENLOCK_SOG, TVP7002_SOG_MID_LEVELS,
                          ypbpr ? MID_LEVEL_CHROMA : 0);

    if (clamps.count) {
        vidadc_report(diagnosis, FINDING_CLAMP_LEVEL, VIDADC_SEVERITY_ERROR,
                      clamps, "%s",
                      ypbpr ? "YPbPr needs Pb and Pr clamped to mid-level, and "
                              "Y to the bottom"
                            : "RGB needs every channel clamped to the bottom");
    }
    check_subsampling(diagnosis);
    for (int row = 0; row < VIDADC_CHANNELS &&
                      TVP7002_FIELD(tvp7002_of(diagnosis), MISC3, MATRIX);
         row++) {
        check_matrix_row(diagnosis, row);
    }
}

/* Last, so that the other checks judge the format that the driver has chosen.
 */
void tvp7002_check_format_choices(VidadcDiagnosis *diagnosis)
{
    const Tvp7002 *adc = tvp7002_of(diagnosis);
    g_autoptr(GString) text = g_string_new(NULL);
    VidadcCure cure = { 0 };

    if (TVP7002_FIELD(adc, MISC3, MATRIX)) {
        g_string_append_printf(text, ", converted to %s",
                               tvp7002_takes_ypbpr(diagnosis) ? "RGB"
                                                              : "YCbCr");
        vidadc_cure_set(&cure, diagnosis, TVP7002_MISC3, TVP7002_MISC3_MATRIX,
                        0);
    }
    if (TVP7002_FIELD(adc, FORMAT, 422)) {
        g_string_append_printf(text, ", in 4:2:2 with %s first",
                               TVP7002_FIELD(adc, FORMAT, CB_FIRST) ? "Cb"
                                                                    : "Cr");
        vidadc_cure_set(&cure, diagnosis, TVP7002_FORMAT,
                        TVP7002_FORMAT_422 | TVP7002_FORMAT_EMBED, 0);
    }
    if (tvp7002_port_range(adc, VIDADC_GREEN).min) {
        g_string_append(text, ", in a limited range");
        vidadc_cure_set(&cure, diagnosis, TVP7002_FORMAT, TVP7002_FORMAT_RANGE,
                        TVP7002_RANGE_FULL);
    }
    if (cure.count) {
        vidadc_report(diagnosis, FINDING_OUTPUT_FORMAT, VIDADC_SEVERITY_NOTE,
                      cure,
                      "the samples do not come out as they were taken, but%s",
                      text->str + 1);
    }
}
