/* SPDX-License-Identifier: MIT */
/*
 * A remark is what a board's device tells the user, such as why a transfer has
 * reached nothing. The command includes this too, for the kinds.
 */
#ifndef HW_VIDADC_REMARK_H
#define HW_VIDADC_REMARK_H

#include <glib.h>

/* The guest uses something that it has not set up to work. */
#define VIDADC_REMARK_SET_UP "set-up"
/* An I2C address has got no acknowledge, as most do in a scan of the bus. */
#define VIDADC_REMARK_UNANSWERED "unanswered"
/* The same at a digitizer's address. Many a guest tries several of those. */
#define VIDADC_REMARK_NO_DIGITIZER "no-digitizer"

/*
 * The text is "WHO: what, and its cure", with no line end. Equal ones are
 * counted, and only the first goes to QEMU's log. Needs the BQL.
 */
void vidadc_board_remark(const char *kind, const char *format, ...)
    G_GNUC_PRINTF(2, 3);

#endif
