/* SPDX-License-Identifier: MIT */
#include "machine/qemu/process.h"

#include <fcntl.h>
#include <linux/kvm.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "machine/on-demand.h"
#include "util/fd.h"
#include "util/paths.h"
#include "util/interrupt.h"

#define EXIT_GRACE_MS 3000
#define EXIT_POLL_MS 5

struct Qemu {
    GPtrArray *arguments;
    char **users_arguments;
    bool silent;
    /* Descriptors that only we use, that only QEMU uses, and that both do */
    GArray *ours, *theirs, *shared;
    pid_t parent, pid;
    bool on_terminal, takes_keys, terminal_saved;
    struct termios terminal;
    int input_flags, output_flags;
};

static const int fatal_signals[] = { SIGALRM, SIGHUP,  SIGINT,
                                     SIGPIPE, SIGQUIT, SIGTERM };
/* For the signal handler. What other threads started dies with them. */
static _Thread_local Qemu *volatile running;

Qemu *qemu_new(const char *target, char **users_arguments)
{
    static char *none[] = { NULL };
    g_autofree char *path = on_demand_emulator_path(target);
    Qemu *qemu = g_new0(Qemu, 1);

    qemu->users_arguments = users_arguments ? users_arguments : none;
    qemu->arguments = g_ptr_array_new_null_terminated(0, g_free, TRUE);
    qemu->ours = g_array_new(FALSE, FALSE, sizeof(int));
    qemu->theirs = g_array_new(FALSE, FALSE, sizeof(int));
    qemu->shared = g_array_new(FALSE, FALSE, sizeof(int));
    qemu_add(qemu, path, "-no-user-config", NULL);
    if (paths_are_portable()) {
        g_autofree char *roms = paths_data("qemu");

        qemu_add(qemu, "-L", roms, NULL);
    }
    return qemu;
}

void qemu_add(Qemu *qemu, ...)
{
    const char *argument;
    va_list list;

    va_start(list, qemu);
    while ((argument = va_arg(list, const char *))) {
        g_ptr_array_add(qemu->arguments, g_strdup(argument));
    }
    va_end(list);
}

void qemu_add_printf(Qemu *qemu, const char *option, const char *format, ...)
{
    va_list list;

    qemu_add(qemu, option, NULL);
    va_start(list, format);
    g_ptr_array_add(qemu->arguments, g_strdup_vprintf(format, list));
    va_end(list);
}

char *qemu_quote(const char *value)
{
    GString *quoted = g_string_new(value);

    g_string_replace(quoted, ",", ",,", 0);
    return g_string_free(quoted, FALSE);
}

/* Without it, KVM may still exist, as PVM, but boots only special kernels. */
static bool processor_can_virtualize(void)
{
    g_autofree char *processors = NULL;

    return g_file_get_contents("/proc/cpuinfo", &processors, NULL, NULL) &&
           g_regex_match_simple("^flags\\s*:.* (vmx|svm)( |$)", processors,
                                G_REGEX_MULTILINE | G_REGEX_RAW, 0);
}

/* QEMU would fall back by itself, but not without complaining. */
static bool kvm_works(void)
{
    int kvm = open("/dev/kvm", O_RDWR | O_CLOEXEC);
    int machine = kvm < 0 ? -1 : ioctl(kvm, KVM_CREATE_VM, 0);

    if (machine >= 0) {
        close(machine);
    }
    if (kvm >= 0) {
        close(kvm);
    }
    return machine >= 0;
}

void qemu_silence(Qemu *qemu)
{
    qemu->silent = true;
}

void qemu_add_networks(Qemu *qemu, int count)
{
    const char *const *users_arguments = (const char **)qemu->users_arguments;

    if (g_strv_contains(users_arguments, "-nic") ||
        g_strv_contains(users_arguments, "-net")) {
        return;
    }
    for (int i = 0; i < count; i++) {
        /* With IPv6, the network would send packets of its own at random. */
        qemu_add(qemu, "-nic", "user,restrict=on,ipv6=off", NULL);
    }
}

void qemu_add_accelerators(Qemu *qemu)
{
    const char *const *users_arguments = (const char **)qemu->users_arguments;

    if (g_strv_contains(users_arguments, "-accel") ||
        g_strv_contains(users_arguments, "-enable-kvm")) {
        return;
    }
    if (!g_strv_contains(users_arguments, "-icount") &&
        processor_can_virtualize() && kvm_works()) {
        qemu_add(qemu, "-accel", "kvm", NULL);
    }
    qemu_add(qemu, "-accel", "tcg", NULL);
}

void qemu_run_cores_on_one_thread(Qemu *qemu)
{
    if (!g_strv_contains((const char **)qemu->users_arguments, "-accel")) {
        qemu_add(qemu, "-accel", "tcg,thread=single", NULL);
    }
}

int qemu_add_channel(Qemu *qemu, const char *id, GError **error)
{
    int ends[2];

    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends)) {
        fd_fail(error, "cannot make a channel to QEMU");
        return -1;
    }
    g_array_append_val(qemu->ours, ends[0]);
    g_array_append_val(qemu->theirs, ends[1]);
    qemu_add_printf(qemu, "-chardev", "socket,id=%s,fd=%d", id, ends[1]);
    return ends[0];
}

int qemu_add_file(Qemu *qemu, GError **error)
{
    int fd = memfd_create("vidadc", MFD_CLOEXEC);

    if (fd < 0) {
        fd_fail(error, "cannot make a file for QEMU");
    } else {
        g_array_append_val(qemu->shared, fd);
    }
    return fd;
}

int qemu_add_bytes(Qemu *qemu, GBytes *contents, GError **error)
{
    int fd = qemu_add_file(qemu, error);

    if (fd >= 0 && !fd_write_all(fd, g_bytes_get_data(contents, NULL),
                                 g_bytes_get_size(contents))) {
        fd_fail(error, "cannot fill a file for QEMU");
        return -1;
    }
    return fd;
}

void qemu_add_file_chardev(Qemu *qemu, const char *id, int fd)
{
    qemu_add_printf(qemu, "-chardev",
                    "file,id=%s,append=on,path=" QEMU_FILE_FORMAT, id, fd);
}

void qemu_add_terminal(Qemu *qemu, const char *id)
{
    qemu->on_terminal = true;
    qemu_add_printf(qemu, "-chardev", "stdio,id=%s,signal=on", id);
}

void qemu_take_keys(Qemu *qemu)
{
    qemu->takes_keys = true;
}

/* Ctrl-C still ends the run. */
static void pass_each_key(struct termios terminal)
{
    terminal.c_lflag &= ~(ICANON | ECHO);
    terminal.c_iflag &= ~ICRNL;
    terminal.c_cc[VMIN] = 1;
    terminal.c_cc[VTIME] = 0;
    tcsetattr(STDIN_FILENO, TCSANOW, &terminal);
}

static void close_all(GArray *fds)
{
    for (guint i = 0; i < fds->len; i++) {
        close(g_array_index(fds, int, i));
    }
    g_array_set_size(fds, 0);
}

static void keep_across_exec(const GArray *fds)
{
    for (guint i = 0; i < fds->len; i++) {
        fcntl(g_array_index(fds, int, i), F_SETFD, 0);
    }
}

static void mask_fatal_signals(int how)
{
    sigset_t set;

    sigemptyset(&set);
    for (size_t i = 0; i < G_N_ELEMENTS(fatal_signals); i++) {
        sigaddset(&set, fatal_signals[i]);
    }
    pthread_sigmask(how, &set, NULL);
}

static void prepare_child(void *data)
{
    const Qemu *qemu = data;

    /* If we are killed outright, only QEMU can put the terminal right. */
    prctl(PR_SET_PDEATHSIG, qemu->on_terminal ? SIGTERM : SIGKILL);
    if (getppid() != qemu->parent) {
        _exit(EXIT_FAILURE);
    }
    keep_across_exec(qemu->theirs);
    keep_across_exec(qemu->shared);
    mask_fatal_signals(SIG_UNBLOCK);
    /* Ctrl-C reaches QEMU too, which still has questions to answer. */
    if (interrupt_is_deferred()) {
        sigset_t set;

        sigemptyset(&set);
        sigaddset(&set, SIGINT);
        pthread_sigmask(SIG_BLOCK, &set, NULL);
    }
}

/* Async-signal-safe, as are the next two. */
static void restore_terminal(const Qemu *qemu)
{
    if (qemu->terminal_saved) {
        tcsetattr(STDIN_FILENO, TCSANOW, &qemu->terminal);
    }
    if (qemu->on_terminal) {
        fcntl(STDIN_FILENO, F_SETFL, qemu->input_flags);
        fcntl(STDOUT_FILENO, F_SETFL, qemu->output_flags);
    }
}

static int kill_and_reap(Qemu *qemu)
{
    int status = 0;

    kill(qemu->pid, SIGKILL);
    waitpid(qemu->pid, &status, 0);
    return status;
}

static void die_with_qemu(int number)
{
    Qemu *qemu = running;

    number = interrupt_take(number);
    if (!number) {
        return;
    }
    if (qemu) {
        running = NULL;
        kill_and_reap(qemu);
        restore_terminal(qemu);
    }
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

static void catch_fatal_signals(void)
{
    struct sigaction action = { .sa_handler = die_with_qemu,
                                .sa_flags = SA_RESTART },
                     old;

    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < G_N_ELEMENTS(fatal_signals); i++) {
        /* Under nohup, a hang-up stays ignored. */
        sigaction(fatal_signals[i], NULL, &old);
        if (fatal_signals[i] != SIGHUP || old.sa_handler != SIG_IGN) {
            sigaction(fatal_signals[i], &action, NULL);
        }
    }
}

/* QEMU counts a board's flash chips among the default devices. */
static void choose_default_devices(Qemu *qemu)
{
    char **arguments = (char **)qemu->arguments->pdata;
    bool has_flash = false;

    for (guint i = 1; i < qemu->arguments->len; i++) {
        has_flash |= g_regex_match_simple("^--?drive$", arguments[i - 1],
                                          G_REGEX_RAW, 0) &&
                     g_regex_match_simple("(^|,)if=mtd(,|$)", arguments[i],
                                          G_REGEX_RAW, 0);
    }
    if (has_flash) {
        qemu_add(qemu, "-nic", "none", "-monitor", "none", NULL);
    } else {
        qemu_add(qemu, "-nodefaults", NULL);
    }
}

bool qemu_start(Qemu *qemu, GError **error)
{
    /*
     * GLib waits for the end of a pipe to the child. Two QEMUs that start at
     * once must not inherit each other's, or both threads wait for ever.
     */
    GSpawnFlags flags = G_SPAWN_DO_NOT_REAP_CHILD |
                        G_SPAWN_LEAVE_DESCRIPTORS_OPEN | G_SPAWN_CLOEXEC_PIPES;
    bool started;

    for (char **argument = qemu->users_arguments; *argument; argument++) {
        qemu_add(qemu, *argument, NULL);
    }
    choose_default_devices(qemu);
    if (qemu->silent) {
        flags |= G_SPAWN_STDERR_TO_DEV_NULL;
    }
    if (qemu->on_terminal) {
        flags |= G_SPAWN_CHILD_INHERITS_STDIN;
        qemu->input_flags = fcntl(STDIN_FILENO, F_GETFL);
        qemu->output_flags = fcntl(STDOUT_FILENO, F_GETFL);
    }
    qemu->terminal_saved = (qemu->on_terminal || qemu->takes_keys) &&
                           !tcgetattr(STDIN_FILENO, &qemu->terminal);
    qemu->parent = getpid();

    mask_fatal_signals(SIG_BLOCK);
    catch_fatal_signals();
    started = g_spawn_async(NULL, (char **)qemu->arguments->pdata, NULL, flags,
                            prepare_child, qemu, &qemu->pid, error);
    running = started ? qemu : NULL;
    if (started && qemu->takes_keys && qemu->terminal_saved) {
        pass_each_key(qemu->terminal);
    }
    mask_fatal_signals(SIG_UNBLOCK);

    close_all(qemu->theirs);
    return started;
}

/* Returns the wait status. */
static int stop(Qemu *qemu, int grace_ms)
{
    siginfo_t ended = { 0 };
    int status;

    for (int ms = 0; ms < grace_ms && !ended.si_pid; ms += EXIT_POLL_MS) {
        g_usleep(EXIT_POLL_MS * G_TIME_SPAN_MILLISECOND);
        waitid(P_PID, qemu->pid, &ended, WEXITED | WNOHANG | WNOWAIT);
    }
    /* Once reaped, the id may become another process's. */
    mask_fatal_signals(SIG_BLOCK);
    status = kill_and_reap(qemu);
    restore_terminal(qemu);
    running = NULL;
    qemu->pid = 0;
    mask_fatal_signals(SIG_UNBLOCK);
    return status;
}

bool qemu_wait(Qemu *qemu, GError **error)
{
    int status = qemu->pid ? stop(qemu, EXIT_GRACE_MS) : 0;

    if (WIFSIGNALED(status)) {
        g_set_error(error, G_SPAWN_ERROR, G_SPAWN_ERROR_FAILED,
                    "QEMU ended: %s", g_strsignal(WTERMSIG(status)));
    } else if (status) {
        g_set_error(error, G_SPAWN_ERROR, G_SPAWN_ERROR_FAILED,
                    "QEMU ended with status %d", WEXITSTATUS(status));
    }
    return !status;
}

void qemu_free(Qemu *qemu)
{
    GArray *fds[] = { qemu->ours, qemu->theirs, qemu->shared };

    if (qemu->pid) {
        stop(qemu, 0);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(fds); i++) {
        close_all(fds[i]);
        g_array_unref(fds[i]);
    }
    g_ptr_array_unref(qemu->arguments);
    g_free(qemu);
}
