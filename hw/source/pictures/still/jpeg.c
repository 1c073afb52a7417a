/* SPDX-License-Identifier: MIT */
/* Tells a JPEG that lacks only its end marker from one that is cut short. */
#include <fcntl.h>
#include <setjmp.h>
#include <stdio.h>
#include <unistd.h>

/* In this order, and after stdio.h */
#include <jpeglib.h>

#include <jerror.h>

#include "source/pictures/still/bitmap.h"

typedef struct Check {
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    jmp_buf give_up;
} Check;

bool vidadc_jpeg_lacks_end_marker(int fd)
{
    uint8_t start[2], end[2];

    return pread(fd, start, 2, 0) == 2 && !memcmp(start, "\xff\xd8", 2) &&
           pread(fd, end, 2, lseek(fd, 0, SEEK_END) - 2) == 2 &&
           memcmp(end, "\xff\xd9", 2) != 0;
}

static void on_error(j_common_ptr jpeg)
{
    longjmp(((Check *)jpeg->client_data)->give_up,
            1); /* NOLINT(cert-err52-cpp) */
}

/*
 * At the file's end libjpeg supplies the marker, and warns if it wanted more.
 */
static void on_message(j_common_ptr jpeg, int level)
{
    const struct jpeg_error_mgr *errors = jpeg->err;
    const Check *check = jpeg->client_data;

    if (check->jpeg.unread_marker == JPEG_EOI &&
        (errors->msg_code == JWRN_HIT_MARKER ||
         errors->msg_code == JWRN_MUST_RESYNC)) {
        on_error(jpeg);
    }
}

/* A progressive file may end between two scans. */
static bool lacks_scans(const struct jpeg_decompress_struct *jpeg)
{
    for (int i = 0; jpeg->coef_bits && i < jpeg->num_components; i++) {
        for (int k = 0; k < DCTSIZE2; k++) {
            if (jpeg->coef_bits[i][k]) {
                return true;
            }
        }
    }
    return false;
}

static bool decode(Check *check, FILE *file)
{
    struct jpeg_decompress_struct *jpeg = &check->jpeg;
    JSAMPARRAY row;

    if (setjmp(check->give_up)) {
        return false;
    }
    jpeg_create_decompress(jpeg);
    jpeg_stdio_src(jpeg, file);
    jpeg_read_header(jpeg, TRUE);
    jpeg->scale_denom = DCTSIZE; /* the pixels are of no interest */
    jpeg_start_decompress(jpeg);
    row = jpeg->mem->alloc_sarray((j_common_ptr)jpeg, JPOOL_IMAGE,
                                  jpeg->output_width * jpeg->output_components,
                                  1);
    while (jpeg->output_scanline < jpeg->output_height) {
        jpeg_read_scanlines(jpeg, row, 1);
    }
    return !lacks_scans(jpeg);
}

bool vidadc_jpeg_has_all_data(int fd)
{
    FILE *file = fdopen(fcntl(fd, F_DUPFD_CLOEXEC, 0), "rb");
    Check check = { .jpeg.client_data = &check };
    bool whole;

    if (!file) {
        return false;
    }
    check.jpeg.err = jpeg_std_error(&check.errors);
    check.errors.error_exit = on_error;
    check.errors.emit_message = on_message;
    whole = !fseek(file, 0, SEEK_SET) && decode(&check, file);
    jpeg_destroy_decompress(&check.jpeg);
    (void)fclose(file);
    return whole;
}
