/* SPDX-License-Identifier: MIT */
/* An ioctl that the program cannot go on without */
#ifndef VIEWER_MUST_H
#define VIEWER_MUST_H

#include <err.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#define MUST(fd, request, argument)                   \
    do {                                              \
        if (ioctl((fd), (request), (argument)) < 0) { \
            err(EXIT_FAILURE, #request);              \
        }                                             \
    } while (0)

#endif
