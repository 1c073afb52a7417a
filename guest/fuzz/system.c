/* SPDX-License-Identifier: MIT */
#include "system.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/reboot.h>
#include <time.h>
#include <unistd.h>

#include "fuzz/protocol.h"

bool write_text(const char *path, const char *text)
{
    int fd = open(path, O_WRONLY);
    bool written = fd >= 0 && write(fd, text, strlen(text)) >= 0;

    if (fd >= 0) {
        close(fd);
    }
    return written;
}

void sleep_ms(unsigned ms)
{
    nanosleep(&(struct timespec){ ms / 1000, ms % 1000 * 1000000L }, NULL);
}

/* The host looks for this line. The log, unlike a terminal, writes at once. */
_Noreturn void fail(const char *what, const char *why)
{
    char line[2 * NAME_MAX];

    (void)snprintf(line, sizeof(line), "<0>" FUZZ_AGENT_PREFIX "%s: %s\n", what,
                   why);
    write_text("/dev/kmsg", line);
    reboot(RB_AUTOBOOT);
    abort();
}

void require(bool done, const char *what)
{
    if (!done) {
        fail(what, strerror(errno));
    }
}
