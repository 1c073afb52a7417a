/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A snapshot in memory that is quick to go back to. For TCG under -icount; call
 * these in the processors' thread, between translation blocks.
 */
#ifndef HW_VIDADC_REWIND_H
#define HW_VIDADC_REWIND_H

typedef struct VidadcRewind VidadcRewind;

VidadcRewind *vidadc_rewind_mark(void);
void vidadc_rewind(VidadcRewind *mark);

#endif
