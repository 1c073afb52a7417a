/* SPDX-License-Identifier: MIT */
/*
 * The only process in the fuzzing guest. It loads the drivers, asks for the
 * snapshot, and takes the steps it is given. Its two tasks share their
 * variables without locks: whatever mishap follows is a call that a user could
 * make too.
 *
 * Each file uses only those in the layers below its own:
 *
 *     main
 *     tasks
 *     steps
 *     drivers, graph, picture
 *     nodes, runtime, waits
 *     system
 */
#include <stddef.h>
#include <sys/io.h>
#include <sys/mman.h>
#include <sys/mount.h>

#include "drivers.h"
#include "nodes.h"
#include "picture.h"
#include "runtime.h"
#include "steps.h"
#include "system.h"
#include "tasks.h"

/* Long enough for any chip to lock and the card to measure */
#define SETTLE_MS 1000

int main(void)
{
    uint32_t trace_address;

    require(!mount("", "/dev", "devtmpfs", 0, NULL) &&
                !mount("", "/sys", "sysfs", 0, NULL),
            "mount");
    require(!ioperm(FUZZ_PORT, FUZZ_PORT_BYTES, 1), "ioperm");
    drivers_load();
    runtime_prepare();
    tasks_prepare();
    /* Or every input would pay for the same page faults. */
    require(!mlockall(MCL_CURRENT), "mlockall");
    if (!nodes_prepare() || !drivers_prepare()) {
        fail("no /dev/video0", "no driver took the chip and registered a "
                               "sub-device; is --chip right?");
    }
    steps_prepare();
    require(picture_prepare(), "mmap");
    sleep_ms(SETTLE_MS);

    trace_address = (uint32_t)runtime_ask(FUZZ_RUNTIME_START, 0);
    outl(trace_address, FUZZ_PORT_TRACE);
    /* Every input begins here. */
    if (inl(FUZZ_PORT_LIST_TASKS)) {
        write_text("/sys/module/kernel/parameters/panic_print", "1");
    }
    tasks_take_steps();
    picture_hand_over();
    drivers_finish();
    for (;;) {
        outl(0, FUZZ_PORT_FINISH);
    }
}
