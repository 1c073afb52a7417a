/* SPDX-License-Identifier: MIT */
/* Position-independent test firmware, which prints through a stored pointer. */
void start(void);

static const char *volatile greeting = "pointers are right\n";

void start(void)
{
    register int call __asm__("r0") = 0x04; /* semihosting's SYS_WRITE0 */
    register const char *text __asm__("r1") = greeting;

    __asm__ volatile("svc 0x123456; 1: wfi; b 1b"
                     : "+r"(call)
                     : "r"(text)
                     : "memory");
}
