/* SPDX-License-Identifier: MIT */
/* The rows of bytes in a text, as xxd, hexdump, od, logs and editors print
 * them. */
#ifndef VIDADC_MODES_HEX_DUMP_H
#define VIDADC_MODES_HEX_DUMP_H

#include <glib.h>

typedef struct VidadcHexDump {
    GString *digits;  /* of all rows, in lower case */
    GArray *run_ends; /* of size_t: places in @digits where other lines came */
} VidadcHexDump;

/* @text has no empty lines, and single spaces. */
VidadcHexDump vidadc_hex_dump_read(const char *text);
void vidadc_hex_dump_clear(VidadcHexDump *dump);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(VidadcHexDump, vidadc_hex_dump_clear)

/* The first end of a run of rows that is not before @place, or the last end. */
size_t vidadc_hex_dump_run_end(const VidadcHexDump *dump, size_t place);

#endif
