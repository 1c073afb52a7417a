/* SPDX-License-Identifier: MIT */
/*
 * vidadc-relay COMMAND...: runs a command for "vidadc run --exec", and exits
 * with its status. What it prints goes out as "stdout N" or "stderr N" lines,
 * each followed by N bytes, so that one port carries both, in order with the
 * guest's reports.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/pidfd.h>
#include <sys/wait.h>
#include <unistd.h>

#define STREAMS 2
#define CHUNK_BYTES 65536
#define EXIT_NOT_RUN 127
#define EXIT_SIGNAL_BASE 128

static const char *const stream_names[STREAMS] = { "stdout", "stderr" };

/* Returns the bytes passed on, which are none at the end of the stream. */
static ssize_t pass_on(int fd, const char *name)
{
    static char chunk[CHUNK_BYTES];
    ssize_t bytes = read(fd, chunk, sizeof(chunk));

    if (bytes < 0 ||
        (bytes && (printf("%s %zd\n", name, bytes) < 0 ||
                   !fwrite(chunk, bytes, 1, stdout) || fflush(stdout)))) {
        err(EXIT_FAILURE, "cannot pass on %s", name);
    }
    return bytes;
}

/* Only what is there now: a background job may keep the pipe open for ever. */
static void drain(int fd, const char *name)
{
    int waiting = 0;

    ioctl(fd, FIONREAD, &waiting);
    while (waiting > 0) {
        waiting -= (int)pass_on(fd, name);
    }
}

static pid_t spawn(char **command, struct pollfd outputs[STREAMS])
{
    int pipes[STREAMS][2];
    pid_t child;

    if (pipe2(pipes[0], O_CLOEXEC) || pipe2(pipes[1], O_CLOEXEC)) {
        err(EXIT_FAILURE, "pipe");
    }
    child = fork();
    if (child < 0) {
        err(EXIT_FAILURE, "fork");
    }
    if (!child) {
        dup2(pipes[0][1], STDOUT_FILENO);
        dup2(pipes[1][1], STDERR_FILENO);
        execvp(command[0], command);
        err(EXIT_NOT_RUN, "%s", command[0]);
    }
    for (int i = 0; i < STREAMS; i++) {
        close(pipes[i][1]);
        outputs[i] = (struct pollfd){ pipes[i][0], POLLIN, 0 };
    }
    return child;
}

int main(int argc, char **argv)
{
    struct pollfd ready[STREAMS + 1], *ended = &ready[STREAMS];
    pid_t child;
    int status;

    if (argc < 2) {
        errx(EXIT_NOT_RUN, "usage: vidadc-relay COMMAND...");
    }
    child = spawn(argv + 1, ready);
    *ended = (struct pollfd){ pidfd_open(child, 0), POLLIN, 0 };
    if (ended->fd < 0) {
        err(EXIT_FAILURE, "pidfd_open");
    }

    while (!ended->revents) {
        if (poll(ready, STREAMS + 1, -1) < 0) {
            err(EXIT_FAILURE, "poll");
        }
        for (int i = 0; i < STREAMS; i++) {
            if (ready[i].revents && !pass_on(ready[i].fd, stream_names[i])) {
                ready[i].fd = -1;
            }
        }
    }
    for (int i = 0; i < STREAMS; i++) {
        drain(ready[i].fd, stream_names[i]);
    }
    waitpid(child, &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status)
                             : EXIT_SIGNAL_BASE + WTERMSIG(status);
}
