/* SPDX-License-Identifier: MIT */
/* Loads the drivers, asks for the snapshot, and takes the steps it is given. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/io.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <time.h>
#include <unistd.h>

#include "agent.h"

/* Long enough for any chip to lock and the card to measure */
#define SETTLE_MS 1000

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
static _Noreturn void fail(const char *what, const char *why)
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

int main(void)
{
    uint32_t trace_address;

    require(!mount("", "/dev", "devtmpfs", 0, NULL) &&
                !mount("", "/sys", "sysfs", 0, NULL),
            "mount");
    require(!ioperm(FUZZ_PORT, FUZZ_PORT_BYTES, 1), "ioperm");
    drivers_load();
    tasks_prepare();
    /* Or every input would pay for the same page faults. */
    require(!mlockall(MCL_CURRENT), "mlockall");
    if (!nodes_prepare() || !drivers_prepare()) {
        fail("no /dev/video0", "no driver took the chip and registered a "
                               "sub-device; is --chip right?");
    }
    require(steps_prepare(), "mmap");
    sleep_ms(SETTLE_MS);

    trace_address = (uint32_t)tasks_ask_runtime(FUZZ_RUNTIME_START, 0);
    outl(trace_address, FUZZ_PORT_TRACE);
    /* Every input begins here. */
    if (inl(FUZZ_PORT_LIST_TASKS)) {
        write_text("/sys/module/kernel/parameters/panic_print", "1");
    }
    tasks_take_steps();
    drivers_finish();
    for (;;) {
        outl(0, FUZZ_PORT_FINISH);
    }
}
