/* SPDX-License-Identifier: MIT */
/* A log that QEMU writes into memory. Of a long one only the two ends are kept.
 */
#ifndef VIDADC_TOOLS_MACHINE_QEMU_LOG_FILE_H
#define VIDADC_TOOLS_MACHINE_QEMU_LOG_FILE_H

#include <glib.h>

/* Gives the memory of its middle back. */
void log_file_trim(int fd);
/* A line says how much is left out. */
GString *log_file_read(int fd);

#endif
