/* SPDX-License-Identifier: MIT */
/* The timings and TV standards that a driver offers, keeps and refuses */
#include <errno.h>
#include <linux/v4l2-subdev.h>
#include <stdio.h>
#include <string.h>

#include "api.h"
#include "../viewer/timings.h"

/* A driver may never end its list. */
#define MAX_LISTED 1024
/* 59.94 Hz counts as 60. */
#define CLOCK_SLACK_PARTS 500
/* A part is rated for a round figure, which some modes just exceed. */
#define RATING_SLACK_PARTS 100
/* 50 Hz standards have more lines in a field than this, and 60 Hz fewer. */
#define TV_FIELD_LINES 287

#define HP MODE_HSYNC_HIGH
#define VP MODE_VSYNC_HIGH
#define I MODE_INTERLACED
#define EVEN MODE_EVEN_TOTAL

static const ModeRow rows[] = {
#include "../../hw/source/mode-rows.inc"
    { 0 },
};

static bool are_alike(const Timings *a, const Timings *b)
{
    return a->width == b->width && a->height == b->height &&
           a->interlaced == b->interlaced &&
           timings_line_clocks(a) == timings_line_clocks(b) &&
           timings_field_lines(a) == timings_field_lines(b) &&
           llabs((long long)(a->pixelclock - b->pixelclock)) <=
               (long long)a->pixelclock / CLOCK_SLACK_PARTS;
}

/* It lasts until the next call but one. */
static const char *name_of(const Timings *bt)
{
    static char names[2][64];
    static int turn;
    double clocks = (double)timings_line_clocks(bt) * timings_field_lines(bt);

    turn = !turn;
    (void)snprintf(names[turn], sizeof(names[turn]), "%ux%u%s@%.0f", bt->width,
                   bt->height, bt->interlaced ? "i" : "",
                   clocks ? (double)bt->pixelclock / clocks : 0);
    return names[turn];
}

static bool listed_mode(int fd, unsigned index, Timings *bt)
{
    struct v4l2_enum_dv_timings mode = { .index = index };
    bool exists =
        index < MAX_LISTED && ioctl(fd, VIDIOC_ENUM_DV_TIMINGS, &mode) == 0;

    *bt = mode.timings.bt;
    return exists;
}

/* If so, @bt becomes the mode as it is listed. */
static bool is_listed(int fd, Timings *bt)
{
    Timings listed;

    for (unsigned i = 0; listed_mode(fd, i, &listed); i++) {
        if (are_alike(&listed, bt)) {
            *bt = listed;
            return true;
        }
    }
    return false;
}

static bool accepts(int fd, const Timings *bt)
{
    struct v4l2_dv_timings timings = { .type = V4L2_DV_BT_656_1120, .bt = *bt };

    return ioctl(fd, VIDIOC_S_DV_TIMINGS, &timings) == 0;
}

static bool takes_unlisted_modes(int fd)
{
    struct v4l2_dv_timings_cap cap = { 0 };

    MUST(fd, VIDIOC_DV_TIMINGS_CAP, &cap);
    return cap.bt.capabilities & V4L2_DV_BT_CAP_CUSTOM;
}

/* 0 if the chip takes timings instead */
static v4l2_std_id tv_standards(int fd)
{
    struct v4l2_input input = { 0 };

    MUST(fd, VIDIOC_ENUMINPUT, &input);
    return input.std;
}

static bool offers(int fd, v4l2_std_id standards, const ModeRow *row)
{
    Timings bt = timings_of_row(row);

    if (standards) {
        return standards &
               (timings_field_lines(&bt) > TV_FIELD_LINES ? V4L2_STD_625_50
                                                          : V4L2_STD_525_60);
    }
    return (takes_unlisted_modes(fd) || is_listed(fd, &bt)) && accepts(fd, &bt);
}

void print_offers(const Nodes *nodes, const char *unused)
{
    v4l2_std_id standards = tv_standards(nodes->video);
    const char *comma = "";

    (void)unused;
    printf("offers {\"detects\": %s, \"inputs\": [",
           chip_has("detects") ? "true" : "false");
    for (struct v4l2_input input = { 0 };
         ioctl(nodes->video, VIDIOC_ENUMINPUT, &input) == 0; input.index++) {
        printf("%s\"%s\"", input.index ? ", " : "", input.name);
    }
    printf("], \"modes\": [");
    for (const ModeRow *row = rows; row->name; row++) {
        if (offers(nodes->video, standards, row)) {
            printf("%s\"%s\"", comma, row->name);
            comma = ", ";
        }
    }
    printf("]}\n");
}

static void need_operation(int status, const char *name)
{
    if (status < 0 && errno == ENOTTY) {
        errx(EXIT_NOT_APPLICABLE, "the driver has no %s", name);
    }
    if (status < 0) {
        err(EXIT_FAILURE, "%s", name);
    }
}

static void read_back_standards(const Nodes *nodes)
{
    for (struct v4l2_standard listed = { 0 };
         ioctl(nodes->video, VIDIOC_ENUMSTD, &listed) == 0; listed.index++) {
        v4l2_std_id std = listed.id;

        MUST(nodes->video, VIDIOC_S_STD, &std);
        need_operation(ioctl(nodes->chip, VIDIOC_SUBDEV_G_STD, &std), "g_std");
        if (!(std & listed.id)) {
            errx(EXIT_FAILURE, "%s was set, but %#llx reads back", listed.name,
                 (unsigned long long)std);
        }
    }
}

static void compare_format(int chip, const Timings *bt)
{
    struct v4l2_subdev_format bus = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };

    if (ioctl(chip, VIDIOC_SUBDEV_G_FMT, &bus) == 0 &&
        (bus.format.width != bt->width ||
         bus.format.height << (bus.format.field == V4L2_FIELD_ALTERNATE) !=
             bt->height)) {
        errx(EXIT_FAILURE, "%s was set, but the bus format is %ux%u",
             name_of(bt), bus.format.width, bus.format.height);
    }
}

void read_back_modes(const Nodes *nodes, const char *unused)
{
    Timings bt;
    int lister;

    (void)unused;
    need_chips_node(nodes);
    if (tv_standards(nodes->video)) {
        read_back_standards(nodes);
        return;
    }
    /* Without a list of the driver's, the bridge lists more than it may take.
     */
    lister = listed_mode(nodes->chip, 0, &bt) ? nodes->chip : nodes->video;
    for (unsigned i = 0; listed_mode(lister, i, &bt); i++) {
        struct v4l2_dv_timings kept = { 0 };

        if (!accepts(nodes->chip, &bt)) {
            if (lister == nodes->chip) {
                err(EXIT_FAILURE, "%s is listed, but refused", name_of(&bt));
            }
            continue;
        }
        need_operation(ioctl(nodes->chip, VIDIOC_SUBDEV_G_DV_TIMINGS, &kept),
                       "g_dv_timings");
        if (!are_alike(&bt, &kept.bt)) {
            errx(EXIT_FAILURE, "%s was set, but %s reads back", name_of(&bt),
                 name_of(&kept.bt));
        }
        compare_format(nodes->chip, &bt);
    }
}

void try_unsupported_modes(const Nodes *nodes, const char *max_clock_hz)
{
    long long limit_hz = strtoll(max_clock_hz, NULL, 10);

    if (tv_standards(nodes->video)) {
        errx(EXIT_NOT_APPLICABLE, "a TV chip's driver is given no timings");
    }
    limit_hz += limit_hz / RATING_SLACK_PARTS;
    for (const ModeRow *row = rows; row->name; row++) {
        Timings bt = timings_of_row(row);
        const char *why = row->clock_hz > limit_hz
                              ? "the chip is not rated for its clock"
                          : !takes_unlisted_modes(nodes->video) &&
                                  !is_listed(nodes->video, &bt)
                              ? "the driver does not list it"
                              : NULL;

        if (why && (accepts(nodes->video, &bt) || accepts(nodes->chip, &bt))) {
            errx(EXIT_FAILURE, "%s is accepted, but %s", row->name, why);
        }
    }
}
