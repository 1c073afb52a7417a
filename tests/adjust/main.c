/* SPDX-License-Identifier: MIT */
/* Runs the viewer's auto-adjust against libvidadc, without QEMU or Linux. */
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "adjust.h"
#include "board.h"

#define EXIT_USAGE 2

static void save(const Frame *frame, const char *path)
{
    static uint8_t row[MAX_LINE_CLOCKS][CHANNELS];
    FILE *file = fopen(path, "wb");

    if (!file) {
        err(EXIT_FAILURE, "%s", path);
    }
    (void)fprintf(file, "P6\n%d %d\n255\n", frame->width, frame->height);
    for (int y = 0; y < frame->height; y++) {
        for (int x = 0; x < frame->width; x++) {
            for (Channel i = 0; i < CHANNELS; i++) {
                row[x][RED - i] = frame_pixel(frame, x, y)[i];
            }
        }
        (void)fwrite(row, sizeof(row[0]), frame->width, file);
    }
    if (ferror(file) || fclose(file)) {
        err(EXIT_FAILURE, "%s", path);
    }
}

int main(int argc, char **argv)
{
    static Capture capture;
    const Frame *frame = NULL;
    Adjusted adjusted;
    int64_t start_ms;
    char *findings;

    if (argc != 4) {
        errx(EXIT_USAGE, "usage: CHIP[,KEY=VALUE...] KEY=VALUE,... OUT.ppm");
    }
    board_start(argv[1], argv[2]);
    capture_open(&capture, NULL);
    if (capture_detect(&capture) != SIGNAL_GOOD) {
        errx(EXIT_FAILURE, "no steady signal in range");
    }
    start_ms = board_now_ms();
    if (adjust_all(&capture, false, &adjusted) &&
        capture_set_timings(&capture, &adjusted.timings)) {
        frame = capture_fresh(&capture);
    }
    if (!frame) {
        errx(EXIT_FAILURE, "no picture");
    }
    save(frame, argv[3]);
    findings = board_findings();
    printf("picture %dx%d%s\n%d clocks, %" PRId64 " ms\n%s", frame->width,
           frame->height, adjust_doubt_text(adjusted.doubt),
           timings_line_clocks(&adjusted.timings), board_now_ms() - start_ms,
           findings);
    free(findings);
    return EXIT_SUCCESS;
}
