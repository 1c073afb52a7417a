/* SPDX-License-Identifier: MIT */
#include "runtime.h"

#include <fcntl.h>
#include <sys/ioctl.h>

#include "system.h"

static int runtime;

void runtime_prepare(void)
{
    runtime = open("/dev/" FUZZ_RUNTIME_NAME, O_RDWR);
    require(runtime >= 0, FUZZ_RUNTIME_NAME);
}

int runtime_ask(unsigned request, unsigned point)
{
    return ioctl(runtime, request, (unsigned long)point);
}
