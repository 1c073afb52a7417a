// SPDX-License-Identifier: GPL-2.0-or-later
/* Pixel formats, cropping and the colour matrix */

#include <linux/bitfield.h>
#include <linux/math64.h>

#include "digitizer-controls.h"
#include "vidadc.h"

/* For a chip driver that does not say where its picture lies */
#define VIDADC_DEFAULT_LATENCY_CLOCKS 4

#define LIMITED_BLACK		16
#define LIMITED_LUMA_SPAN	219
#define LIMITED_CHROMA_SPAN	224
#define FULL_SPAN		255
#define CHROMA_ZERO		128

#define UNIT_SHIFT		20
#define UNIT			((s64)BIT(UNIT_SHIFT))

struct vidadc_format {
	u32 fourcc;
	u32 packing;
	u8 pixel_bytes;
	bool ycbcr;
};

static const struct vidadc_format vidadc_formats[] = {
	{ V4L2_PIX_FMT_XBGR32, VIDADC_CAP_OUTPUT_XR24, 4, false },
	{ V4L2_PIX_FMT_RGB24, VIDADC_CAP_OUTPUT_RGB24, 3, false },
	{ V4L2_PIX_FMT_RGB565, VIDADC_CAP_OUTPUT_RGB565, 2, false },
	{ V4L2_PIX_FMT_YUYV, VIDADC_CAP_OUTPUT_YUYV, 2, true },
	{ V4L2_PIX_FMT_UYVY, VIDADC_CAP_OUTPUT_UYVY, 2, true },
};

/* An affine map of R, G, B or V, Y, U, in which UNIT is 1 */
struct vidadc_matrix {
	s64 m[3][4];
};

static const struct vidadc_format *vidadc_find_format(u32 fourcc)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(vidadc_formats); i++)
		if (vidadc_formats[i].fourcc == fourcc)
			return &vidadc_formats[i];
	return vidadc_formats;
}

int vidadc_enum_format(struct v4l2_fmtdesc *desc)
{
	if (desc->index >= ARRAY_SIZE(vidadc_formats))
		return -EINVAL;
	desc->pixelformat = vidadc_formats[desc->index].fourcc;
	return 0;
}

/*
 * The card weaves the earlier field into the top rows. With 525 lines plain
 * V4L2_FIELD_INTERLACED would claim the opposite, so the order is spelt out.
 */
static u32 vidadc_choose_field(const struct v4l2_bt_timings *bt, u32 wanted)
{
	if (!bt->interlaced)
		return V4L2_FIELD_NONE;
	return wanted == V4L2_FIELD_ALTERNATE ? wanted : V4L2_FIELD_INTERLACED_TB;
}

void vidadc_try_format(struct vidadc_video *video, struct v4l2_pix_format *pix)
{
	const struct vidadc_format *format = vidadc_find_format(pix->pixelformat);
	const struct v4l2_bt_timings *bt = &video->timings.bt;

	pix->pixelformat = format->fourcc;
	pix->field = vidadc_choose_field(bt, pix->field);
	pix->width = format->ycbcr ? round_down(bt->width, 2) : bt->width;
	pix->height = bt->interlaced ? round_down(bt->height, 2) : bt->height;
	if (pix->field == V4L2_FIELD_ALTERNATE)
		pix->height /= 2;
	pix->bytesperline = pix->width * format->pixel_bytes;
	pix->sizeimage = pix->bytesperline * pix->height;
	pix->flags = 0;
	pix->colorspace = video->bus_format.colorspace;
	pix->xfer_func = V4L2_XFER_FUNC_DEFAULT;
	pix->ycbcr_enc = V4L2_YCBCR_ENC_DEFAULT;
	pix->quantization = format->ycbcr && video->full_range_ycbcr ?
			    V4L2_QUANTIZATION_FULL_RANGE :
			    V4L2_QUANTIZATION_DEFAULT;
}

/* Makes *map do what it did, and then *next. */
static void vidadc_then(struct vidadc_matrix *map,
			const struct vidadc_matrix *next)
{
	struct vidadc_matrix first = *map;
	int row, column, i;

	for (row = 0; row < 3; row++) {
		for (column = 0; column < 4; column++) {
			s64 sum = column == 3 ? next->m[row][3] * UNIT : 0;

			for (i = 0; i < 3; i++)
				sum += next->m[row][i] * first.m[i][column];
			map->m[row][column] = sum >> UNIT_SHIFT;
		}
	}
}

static s64 vidadc_ratio(s64 numerator, s64 denominator)
{
	return div64_s64(numerator * UNIT, denominator);
}

/* Scales the middle component and the outer two, then adds codes to each. */
static void vidadc_then_scale(struct vidadc_matrix *map, s64 middle, s64 outer,
			      int middle_codes, int outer_codes)
{
	const struct vidadc_matrix scale = { {
		{ outer, 0, 0, outer_codes * UNIT },
		{ 0, middle, 0, middle_codes * UNIT },
		{ 0, 0, outer, outer_codes * UNIT },
	} };

	vidadc_then(map, &scale);
}

/* Between R, G, B and Pr, Y, Pb, all spanning FULL_SPAN */
static void vidadc_then_convert(struct vidadc_matrix *map, u32 colorspace,
				bool to_ycbcr)
{
	const bool hd = colorspace == V4L2_COLORSPACE_REC709;
	const s64 kr = vidadc_ratio(hd ? 2126 : 2990, 10000);
	const s64 kb = vidadc_ratio(hd ? 722 : 1140, 10000);
	const s64 kg = UNIT - kr - kb;
	const s64 pr = 2 * (UNIT - kr), pb = 2 * (UNIT - kb);
	const struct vidadc_matrix encode = { {
		{ UNIT / 2, -vidadc_ratio(kg, pr), -vidadc_ratio(kb, pr) },
		{ kr, kg, kb },
		{ -vidadc_ratio(kr, pb), -vidadc_ratio(kg, pb), UNIT / 2 },
	} };
	const struct vidadc_matrix decode = { {
		{ pr, UNIT, 0 },
		{ -div64_s64(kr * pr, kg), UNIT, -div64_s64(kb * pb, kg) },
		{ 0, UNIT, pb },
	} };

	vidadc_then(map, to_ycbcr ? &encode : &decode);
}

/* From the chip's codes to black at 0 and a span of FULL_SPAN */
static void vidadc_then_normalize(struct vidadc_matrix *map,
				  struct vidadc_video *video, bool ycbcr)
{
	u32 quantization = video->bus_format.quantization;
	bool limited = quantization ? quantization == V4L2_QUANTIZATION_LIM_RANGE :
				      video->inputs[video->input]->limited_range;
	int black = limited ? LIMITED_BLACK : 0;
	s64 luma = UNIT, chroma = UNIT;

	if (video->code_span) {
		luma = vidadc_ratio(FULL_SPAN * DIGITIZER_SPAN_PER_CODE,
				    video->code_span);
		chroma = luma;
	} else if (limited) {
		luma = vidadc_ratio(FULL_SPAN, LIMITED_LUMA_SPAN);
		chroma = vidadc_ratio(FULL_SPAN, LIMITED_CHROMA_SPAN);
	}
	vidadc_then_scale(map, UNIT, UNIT, -black, ycbcr ? -CHROMA_ZERO : -black);
	vidadc_then_scale(map, luma, ycbcr ? chroma : luma, 0, 0);
}

void vidadc_write_colours(struct vidadc_video *video, int brightness,
			  int contrast)
{
	const int excess_bits = UNIT_SHIFT - VIDADC_CAP_MATRIX_SHIFT;
	const struct vidadc_matrix identity = { {
		{ UNIT, 0, 0 }, { 0, UNIT, 0 }, { 0, 0, UNIT },
	} };
	const struct vidadc_format *format =
		vidadc_find_format(video->format.pixelformat);
	bool ycbcr = video->inputs[video->input]->ycbcr;
	s64 gain = vidadc_ratio(contrast, VIDADC_CONTRAST_UNITY);
	struct vidadc_matrix map = identity;
	u32 output = format->packing;
	int i;

	vidadc_then_normalize(&map, video, ycbcr);
	vidadc_then_scale(&map, gain, gain, brightness, ycbcr ? 0 : brightness);
	if (ycbcr != format->ycbcr)
		vidadc_then_convert(&map, video->format.colorspace,
				    format->ycbcr);
	if (format->ycbcr && video->full_range_ycbcr)
		vidadc_then_scale(&map, UNIT, UNIT, 0, CHROMA_ZERO);
	else if (format->ycbcr)
		vidadc_then_scale(&map,
				  vidadc_ratio(LIMITED_LUMA_SPAN, FULL_SPAN),
				  vidadc_ratio(LIMITED_CHROMA_SPAN, FULL_SPAN),
				  LIMITED_BLACK, CHROMA_ZERO);

	for (i = 0; i < VIDADC_CAP_MATRIX_WORDS; i++)
		vidadc_write(video, VIDADC_CAP_MATRIX + i * sizeof(u32),
			     (map.m[i / 4][i % 4] + (1 << (excess_bits - 1))) >>
			     excess_bits);
	if (memcmp(&map, &identity, sizeof(map)))
		output |= VIDADC_CAP_OUTPUT_MATRIX;
	if (video->format.field == V4L2_FIELD_INTERLACED_TB)
		output |= VIDADC_CAP_OUTPUT_WEAVE;
	vidadc_write(video, VIDADC_CAP_OUTPUT, output);
}

/* The bits of INPUT that say what columns are counted from */
static u32 vidadc_input_framing(struct vidadc_video *video)
{
	bool embedded = video->inputs[video->input]->embeds_syncs;
	struct v4l2_mbus_config bus = {};

	if (!v4l2_subdev_call(video->sd, pad, get_mbus_config, 0, &bus)) {
		if (bus.bus.parallel.flags & V4L2_MBUS_DATA_ENABLE_HIGH)
			return VIDADC_CAP_INPUT_FROM_BLANK;
		embedded &= bus.type == V4L2_MBUS_BT656;
	}
	return embedded ? VIDADC_CAP_INPUT_FROM_BLANK | VIDADC_CAP_INPUT_EMBEDDED :
			  VIDADC_CAP_INPUT_RUN_ON;
}

/* Of an oversampled pixel, the card keeps the first sample. */
static u32 vidadc_input_rate(struct vidadc_video *video)
{
	struct v4l2_ctrl *ctrl = v4l2_ctrl_find(&video->controls,
						DIGITIZER_CID_SAMPLES_PER_PIXEL);
	int samples = ctrl ? v4l2_ctrl_g_ctrl(ctrl) : 1;

	if (samples == 4)
		return VIDADC_CAP_INPUT_QUARTER_RATE;
	return samples == 2 ? VIDADC_CAP_INPUT_HALF_RATE : 0;
}

static int vidadc_write_clamp(struct vidadc_video *video)
{
	struct digitizer_clamp pulse = {};
	int err;

	err = v4l2_subdev_call(video->sd, core, command, DIGITIZER_G_CLAMP,
			       &pulse);
	if (!err)
		vidadc_write(video, VIDADC_CAP_CLAMP_OUT, !pulse.width ? 0 :
			     VIDADC_CAP_OUT_ENABLE | VIDADC_CAP_OUT_ACTIVE_LOW |
			     FIELD_PREP(VIDADC_CAP_CLAMP_OUT_START, pulse.start) |
			     FIELD_PREP(VIDADC_CAP_CLAMP_OUT_WIDTH, pulse.width));
	return vidadc_optional(err);
}

int vidadc_write_format(struct vidadc_video *video)
{
	const struct v4l2_bt_timings *bt = &video->timings.bt;
	u32 input = video->inputs[video->input]->port_format |
		    vidadc_input_framing(video);
	struct v4l2_subdev_selection picture = {
		.which = V4L2_SUBDEV_FORMAT_ACTIVE,
		.target = V4L2_SEL_TGT_CROP_DEFAULT,
		.r.left = input & VIDADC_CAP_INPUT_EMBEDDED ? 0 :
			  bt->hsync + bt->hbackporch +
			  VIDADC_DEFAULT_LATENCY_CLOCKS,
		.r.top = bt->vsync + bt->vbackporch,
	};
	int brightness = 0, contrast = VIDADC_CONTRAST_UNITY;
	int err;

	err = vidadc_optional(v4l2_subdev_call(video->sd, pad, get_selection,
					       NULL, &picture)) ?:
	      vidadc_write_clamp(video);
	if (err)
		return err;

	vidadc_write(video, VIDADC_CAP_INPUT, input | vidadc_input_rate(video));
	vidadc_write(video, VIDADC_CAP_CROP_ORIGIN,
		     FIELD_PREP(VIDADC_CAP_CROP_COLUMNS, picture.r.left) |
		     FIELD_PREP(VIDADC_CAP_CROP_ROWS, picture.r.top));
	vidadc_write(video, VIDADC_CAP_CROP_SIZE,
		     FIELD_PREP(VIDADC_CAP_CROP_COLUMNS, video->format.width) |
		     FIELD_PREP(VIDADC_CAP_CROP_ROWS,
				bt->interlaced ? bt->height / 2 : bt->height));
	vidadc_write(video, VIDADC_CAP_STRIDE, video->format.bytesperline);

	if (video->brightness) {
		brightness = v4l2_ctrl_g_ctrl(video->brightness);
		contrast = v4l2_ctrl_g_ctrl(video->contrast);
	}
	vidadc_write_colours(video, brightness, contrast);
	return 0;
}
