/* SPDX-License-Identifier: MIT */
/* TCP ports on 127.0.0.1 */
#ifndef VIDADC_TOOLS_UTIL_PORT_H
#define VIDADC_TOOLS_UTIL_PORT_H

/* Returns the port that a server could have now, or -1. 0 asks for any. */
int port_try(int port);

#endif
