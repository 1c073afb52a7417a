/* SPDX-License-Identifier: MIT */
#include "instruments/lane-format.h"

#include "capture/capture-regs.h"

uint32_t vidadc_capture_input(VidadcLaneFormat lanes)
{
    static const uint32_t layouts[] = {
        [VIDADC_LANES_444] = VIDADC_CAP_INPUT_444,
        [VIDADC_LANES_422] = VIDADC_CAP_INPUT_422,
        [VIDADC_LANES_656] = VIDADC_CAP_INPUT_656,
        [VIDADC_LANES_411] = VIDADC_CAP_INPUT_411,
    };

    return layouts[lanes.layout] |
           lanes.half_rate * VIDADC_CAP_INPUT_HALF_RATE |
           lanes.chroma_on_lane_2 * VIDADC_CAP_INPUT_CHROMA_ON_LANE_2 |
           lanes.odd_pairs * VIDADC_CAP_INPUT_ODD_PAIRS |
           lanes.v_first * VIDADC_CAP_INPUT_V_FIRST |
           lanes.luma_signed * VIDADC_CAP_INPUT_LUMA_SIGNED |
           lanes.chroma_signed * VIDADC_CAP_INPUT_CHROMA_SIGNED;
}

uint32_t vidadc_chip_raster_format(const VidadcChip *chip)
{
    const VidadcChipOps *ops = chip->model->ops;

    return ops->raster_lanes ? vidadc_capture_input(ops->raster_lanes(chip))
                             : VIDADC_CAP_INPUT_444;
}
