/* SPDX-License-Identifier: MIT */
#ifndef VIEWER_MESSAGE_H
#define VIEWER_MESSAGE_H

#include "screen.h"

/* Shows why there is no picture, as a monitor does. */
void message_show(Screen *screen, const char *text);

#endif
