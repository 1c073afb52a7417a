/* SPDX-License-Identifier: MIT */
/* Loads the drivers, asks for the snapshot, and takes the steps it is given. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/kcov.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/io.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "agent.h"

#define MODULES "/modules"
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

static void require(bool done, const char *what)
{
    if (!done) {
        fail(what, strerror(errno));
    }
}

/* Their names begin with a number and a dash, which gives the order. */
static void load_modules(void)
{
    struct dirent **entries;
    int count = scandir(MODULES, &entries, NULL, alphasort);

    require(count >= 0 && !chdir(MODULES), MODULES);
    for (int i = 0; i < count; i++) {
        const char *dash = strchr(entries[i]->d_name, '-');

        if (dash) {
            int fd = open(entries[i]->d_name, O_RDONLY);
            const char *options =
                strcmp(dash + 1, FUZZ_BRIDGE_MODULE) ? "" : getenv("bridge");

            require(fd >= 0 && !syscall(SYS_finit_module, fd, options, 0),
                    dash + 1);
            close(fd);
        }
    }
}

static uintptr_t start_tracing(void)
{
    int fd = open("/sys/kernel/debug/kcov", O_RDWR);
    void *trace;

    require(fd >= 0 && !ioctl(fd, KCOV_INIT_TRACE, FUZZ_TRACE_WORDS), "KCOV");
    trace = mmap(NULL, FUZZ_TRACE_WORDS * sizeof(uint64_t),
                 PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    require(trace != MAP_FAILED && !ioctl(fd, KCOV_ENABLE, KCOV_TRACE_PC),
            "KCOV");
    return (uintptr_t)trace;
}

int main(void)
{
    uintptr_t trace;

    require(!mount("", "/dev", "devtmpfs", 0, NULL) &&
                !mount("", "/sys", "sysfs", 0, NULL) &&
                !mount("", "/sys/kernel/debug", "debugfs", 0, NULL),
            "mount");
    /* Or every input would pay for the same page faults. */
    require(!mlockall(MCL_CURRENT), "mlockall");
    require(!ioperm(FUZZ_PORT, FUZZ_PORT_BYTES, 1), "ioperm");
    load_modules();
    if (!steps_prepare()) {
        fail("no /dev/video0", "no driver took the chip and registered a "
                               "sub-device; is --chip right?");
    }
    sleep_ms(SETTLE_MS);

    trace = start_tracing();
    outl((uint32_t)trace, FUZZ_PORT_TRACE_LOW);
    outl((uint32_t)(trace >> 32), FUZZ_PORT_TRACE_HIGH);
    /* Every input begins here. */
    if (inl(FUZZ_PORT_LIST_TASKS)) {
        write_text("/sys/module/kernel/parameters/panic_print", "1");
    }
    for (;;) {
        uint32_t words[2];
        FuzzStep step;

        words[0] = inl(FUZZ_PORT_STEP);
        words[1] = inl(FUZZ_PORT_STEP_VALUE);
        memcpy(&step, words, sizeof(step));
        steps_take(&step);
    }
}
