/* SPDX-License-Identifier: MIT */
#include "util/port.h"

#include <arpa/inet.h>
#include <stdbool.h>
#include <unistd.h>

int port_try(int port)
{
    struct sockaddr_in address = { .sin_family = AF_INET,
                                   .sin_port = htons(port),
                                   .sin_addr = { htonl(INADDR_LOOPBACK) } };
    socklen_t bytes = sizeof(address);
    int fd = socket(AF_INET, SOCK_STREAM, 0), on = 1;
    bool bound;

    if (fd < 0) {
        return -1;
    }
    bound = !setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) &&
            !bind(fd, (struct sockaddr *)&address, bytes) &&
            !getsockname(fd, (struct sockaddr *)&address, &bytes);
    close(fd);
    return bound ? ntohs(address.sin_port) : -1;
}
