/* SPDX-License-Identifier: MIT */
/*
 * The lists that the operands of steps pick from, for those who take a step and
 * those who put it into words. They are part of the input format.
 */
#ifndef VIDADC_FUZZ_CHOICES_H
#define VIDADC_FUZZ_CHOICES_H

#include <stdbool.h>

#define FUZZ_COUNT(table) (sizeof(table) / sizeof((table)[0]))
#define FUZZ_PICK(table, byte) ((table)[(byte) % FUZZ_COUNT(table)])

#define FUZZ_POSITIONS 32
#define FUZZ_STATUS_BYTES 4
#define FUZZ_MAX_TRUE_REPLIES 8
#define FUZZ_MAX_ACKS 128
#define FUZZ_MAX_NACKS 4
#define FUZZ_NACK_FOR_GOOD 0xf0
#define FUZZ_SLEEP_DIVISOR 16
#define FUZZ_INPUTS 3
#define FUZZ_FORMATS 8
#define FUZZ_FIELD_ORDERS 10
#define FUZZ_MAX_BUFFERS 4
#define FUZZ_MAX_RIVALS 4
/* The words of v4l2_bt_timings before "reserved", and half as many for none */
#define FUZZ_TIMINGS_WORDS 19
#define FUZZ_TIMINGS_CHOICES (FUZZ_TIMINGS_WORDS + FUZZ_TIMINGS_WORDS / 2)

/* clang-format off */
/* Registers, after VIDADC_CAP_ */
#define FUZZ_MEASUREMENTS(X) \
    X(SYNC_STATUS) X(LINE_PERIOD_PS) X(HSYNC_WIDTH_PS) X(FIELD_HALF_LINES) \
    X(VSYNC_HALF_LINES) X(CLOCKS_PER_LINE) X(HSOUT_CLOCKS) X(VSYNC_DELAY_PS) \
    X(QUEUE_LEVEL) X(DONE_STATUS) X(DONE_SEQUENCE)

/* Calls, after VIDIOC_ */
#define FUZZ_QUESTIONS(X) \
    X(QUERYCAP) X(G_INPUT) X(G_DV_TIMINGS) X(DV_TIMINGS_CAP) X(G_STD) \
    X(ENUMSTD) X(G_FMT) X(TRY_FMT) X(G_PARM)

/* Calls, after VIDIOC_SUBDEV_ */
#define FUZZ_PAD_CALLS(X) \
    X(G_FMT) X(S_FMT) X(ENUM_MBUS_CODE) X(ENUM_FRAME_SIZE) X(G_SELECTION) \
    X(S_SELECTION) X(G_FRAME_INTERVAL) X(DV_TIMINGS_CAP) X(G_STD)

/* Calls, after MEDIA_IOC_ */
#define FUZZ_MEDIA_CALLS(X) \
    X(DEVICE_INFO) X(ENUM_ENTITIES) X(ENUM_LINKS) X(G_TOPOLOGY)
/* clang-format on */

static const char *const fuzz_modes[] = {
    "640x480@60",   "720x400@70",   "800x600@75",    "1024x768@60",
    "1280x1024@75", "1600x1200@60", "1280x768@60rb", "240p",
    "288p",         "480i",         "576i",          "480p",
    "576p",         "720p",         "1080i",         "1080p",
};

static const struct {
    const char *property, *value;
    bool is_proper; /* a driver that takes it owes the right picture */
} fuzz_signals[] = {
    { "connected", "off", false },
    { "connected", "on", false },
    { "sync", "separate", true },
    { "sync", "composite", true },
    { "sync", "green", true },
    { "hsync-polarity", "positive", true },
    { "hsync-polarity", "negative", true },
    { "vsync-polarity", "positive", true },
    { "vsync-polarity", "negative", true },
    { "encoding", "rgb", false },
    { "encoding", "ypbpr", false },
    { "copy-protection", "on", false },
    { "sync-mv", "40", false },
    { "clock-error-ppm", "30000", false },
    { "vsync-missing-every", "3", false },
    { "vsync-false-every", "3", false },
};

enum {
    FUZZ_REPLUG_UNBIND,
    FUZZ_REPLUG_BIND,
    FUZZ_REPLUG_BOTH,
    FUZZ_REPLUG_BOTH_AND_OPEN,
    FUZZ_REPLUG_KINDS
};
/* The last of so many values of b means the card. */
#define FUZZ_REPLUG_DEVICES 8

enum {
    FUZZ_STREAM_ON,
    FUZZ_STREAM_OFF,
    FUZZ_STREAM_QUEUE,
    FUZZ_STREAM_AWAIT_FRAME,
    FUZZ_STREAM_READ,
    FUZZ_STREAM_KINDS
};

enum {
    FUZZ_WAIT_READ,
    FUZZ_WAIT_BUFFER,
    FUZZ_WAIT_EVENT,
    FUZZ_WAIT_POLL,
    FUZZ_WAIT_KINDS
};

enum {
    FUZZ_UNLOAD_ALL,
    FUZZ_UNLOAD_BRIDGE,
    FUZZ_UNLOAD_CHIP,
    FUZZ_UNLOAD_KINDS
};

enum {
    FUZZ_NODE_OPEN_CHIP,
    FUZZ_NODE_CLOSE_CHIP,
    FUZZ_NODE_OPEN_MEDIA,
    FUZZ_NODE_CLOSE_MEDIA,
    FUZZ_NODE_KINDS
};

#endif
