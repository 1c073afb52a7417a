/* SPDX-License-Identifier: MIT */
#include "test/judge-frame.h"

#include "chip/description.h"

/* docs/reference/check.md has what right and wrong pictures reach. */
#define PSNR_DB 42
#define TV_PSNR_DB 35

FrameTolerance judge_frame_tolerance(const VidadcChipModel *chip)
{
    return (FrameTolerance){ chip->details->fixed_clock ? TV_PSNR_DB : PSNR_DB,
                             LEVELS_ANY };
}

const char *judge_frame_cause(const Frame *seen, const Frame *expected,
                              char **shortfall)
{
    g_autofree char *shift = frame_describe_shift(seen, expected);

    if (!shift) {
        return "wrong-picture";
    }
    g_free(*shortfall);
    *shortfall = g_strconcat("the picture lies ", shift, NULL);
    return "shifted-picture";
}
