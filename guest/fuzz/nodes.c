/* SPDX-License-Identifier: MIT */
#include "nodes.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "fuzz/choices.h"

/* A node that is still open keeps its number, so the next one gets another. */
#define NODE_NUMBERS 3
#define NODE_PATH_BYTES 32

int nodes_video = -1;
/* The spare one only holds the video node open. */
static int spare = -1, chip = -1, media = -1;
static int lowest_handle;
static bool racing;

static int open_node(const char *kind)
{
    int fd = -1;

    for (int i = 0; i < NODE_NUMBERS && fd < 0; i++) {
        char path[NODE_PATH_BYTES];

        (void)snprintf(path, sizeof(path), "/dev/%s%d", kind, i);
        fd = open(path, O_RDWR | O_NONBLOCK);
    }
    return fd;
}

static void close_node(int *handle)
{
    int fd = *handle;

    *handle = -1;
    close(fd);
}

bool nodes_prepare(void)
{
    lowest_handle = nodes_video = open_node("video");
    return nodes_video >= 0;
}

void nodes_set_racing(bool is_racing)
{
    racing = is_racing;
}

/* Never in a race, for the kernel's subdev_open() cannot bear an unbind. */
int nodes_chip(void)
{
    if (chip < 0 && !racing) {
        chip = open_node("v4l-subdev");
    }
    return chip;
}

int nodes_media(void)
{
    if (media < 0) {
        media = open_node("media");
    }
    return media;
}

void nodes_reopen_video(void)
{
    close_node(&nodes_video);
    nodes_video = open_node("video");
}

/* Also those that were lost when both tasks opened a node at once */
void nodes_close_all(void)
{
    nodes_video = spare = chip = media = -1;
    close_range((unsigned)lowest_handle, ~0U, 0);
}

/* The new one comes first, since a last close may power the chip down. */
bool nodes_start_afresh(void)
{
    int fd = open_node("video");

    if (fd < 0) {
        return false;
    }
    dup2(fd, lowest_handle);
    close_range((unsigned)lowest_handle + 1, ~0U, 0);
    spare = chip = media = -1;
    nodes_video = lowest_handle;
    return true;
}

/* Bit 0 of a: only close. Bit 1: first exchange the two handles. */
void nodes_step_reopen(const FuzzStep *step)
{
    if (step->a & 2) {
        int other = spare;

        spare = nodes_video;
        nodes_video = other;
    }
    if (step->a & 1) {
        close_node(&nodes_video);
    } else {
        nodes_reopen_video();
    }
}

void nodes_step_node(const FuzzStep *step)
{
    switch (step->a % FUZZ_NODE_KINDS) {
    case FUZZ_NODE_OPEN_CHIP:
        nodes_chip();
        break;
    case FUZZ_NODE_CLOSE_CHIP:
        close_node(&chip);
        break;
    case FUZZ_NODE_OPEN_MEDIA:
        nodes_media();
        break;
    default:
        close_node(&media);
    }
}
