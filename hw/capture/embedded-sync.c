/* SPDX-License-Identifier: MIT */
#include "capture/embedded-sync.h"

#include "capture/measure.h"

#define CODE_WORDS 4
#define CODE_LANE 1
/* In the highest 8 bits of a code's last word */
#define STATUS_MARK 0x80
#define STATUS_IS_EAV 0x10

bool vidadc_follow_sav(VidadcUnpacker *unpacker, const VidadcPins *pins,
                       VidadcField *field, uint32_t input, int row)
{
    VidadcFieldLayout layout = vidadc_field_layout(field);
    const uint8_t *lane = unpacker->lanes[CODE_LANE];
    int step = vidadc_clocks_per_word(input), clocks = field->clocks;

    if (row >= layout.rows) {
        return false;
    }
    pins->read_row(pins->chip, field, row + layout.second, 0, clocks,
                   (uint8_t *const[]){ unpacker->lanes[0], unpacker->lanes[1],
                                       unpacker->lanes[2] });
    for (int clock = 0; clock < clocks; clock++) {
        if (lane[clock] == UINT8_MAX && !lane[(clock + step) % clocks] &&
            !lane[(clock + 2 * step) % clocks] &&
            (lane[(clock + 3 * step) % clocks] &
             (STATUS_MARK | STATUS_IS_EAV)) == STATUS_MARK) {
            field->has_blank = true;
            field->blank_end_clock = (clock + CODE_WORDS * step) % clocks;
            return true;
        }
    }
    return false;
}
