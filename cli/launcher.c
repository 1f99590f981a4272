#include "cli/launcher.h"

#include "common/base/files.h"
#include "common/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* Holds the launcher's process, the descriptors of the hand-over and of the serialised input, its
 * terminals as bits, and the deadline. */
#define LAUNCHER_VARIABLE "HIERPLAN_LAUNCHER"
enum { FIELD_PROCESS, FIELD_FILE, FIELD_INPUT, FIELD_TERMINALS, FIELD_DEADLINE };
enum { CANNOT_START = 127, PATIENCE_SECONDS = 4 };

/* All ranks are on this machine, so MPI need not look for networks, schedulers or devices. A
 * setting that the user has made stands. */
static const char *const local_settings[][2] = {
    {"OMPI_MCA_pml", "ob1"},
    {"OMPI_MCA_btl", "self,vader"},
    {"OMPI_MCA_btl_vader_single_copy_mechanism", "none"},
    {"OMPI_MCA_coll", "self,basic,libnbc"},
    {"PMIX_MCA_gds", "hash"},
    {"OMPI_MCA_plm", "isolated"},
    {"OMPI_MCA_ras", "^slurm"},
    {"OMPI_MCA_odls_base_sigkill_timeout", "0"},
    {"GLIBC_TUNABLES", "glibc.malloc.hugetlb=1"}, /* large pages: far fewer faults */
    {"HWLOC_PLUGINS_PATH", "/nonexistent"},
    {"HWLOC_COMPONENTS", "-pci,-opencl,-gl,-linuxio"},
};

/* mpirun gets a process group of its own, so that it hears of Ctrl-C once, from the launcher. */
static void become_mpirun(char **argv, int ranks, const char *note, const sigset_t *mask)
{
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    sigprocmask(SIG_SETMASK, mask, NULL);
    signal(SIGTTOU, SIG_IGN);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    setenv(LAUNCHER_VARIABLE, note, 1);
    for (int i = 0; i < LENGTH(local_settings); i++)
        setenv(local_settings[i][0], local_settings[i][1], 0);
    char *start[] = {"mpirun",
                     "--allow-run-as-root",
                     "--oversubscribe",
                     "--bind-to",
                     "none",
                     "-n",
                     string_format("%d", ranks),
                     realpath("/proc/self/exe", NULL)};
    char **words = NULL;
    int count = 0;
    for (int i = 0; i < LENGTH(start); i++)
        APPEND(words, count, start[i]);
    do
        APPEND(words, count, *++argv);
    while (*argv);
    execvp("mpirun.openmpi", words); /* Debian's name, in case another MPI is the default */
    execvp("mpirun", words);
    _exit(CANNOT_START);
}

/* Waits for mpirun and for all that it leaves behind. A signal ends the job, by force
 * if need be. */
static int supervise(pid_t mpirun, const sigset_t *signals, int *interruption)
{
    int status = 0, ended = 0;
    for (bool running = true, asked = false;;) {
        pid_t child = waitpid(-1, &ended, WNOHANG);
        if (child == mpirun) {
            status = ended;
            running = false;
        }
        if (child < 0)
            return status;
        if (child > 0)
            continue;
        int signal = sigtimedwait(signals, NULL, &(struct timespec){PATIENCE_SECONDS, 0});
        if (signal < 0 && !running)
            return status;
        if (signal > 0 && signal != SIGCHLD && signal != SIGUSR1)
            *interruption = signal;
        if (running && signal != SIGCHLD && (signal > 0 || asked)) {
            kill(mpirun, asked ? SIGKILL : SIGTERM);
            asked = true;
        }
    }
}

static Status explain_failure(int ending, Error *error)
{
    int code = WIFEXITED(ending) ? WEXITSTATUS(ending) : 128 + WTERMSIG(ending);
    if (code == STATUS_LIMIT)
        error_set(error, STATUS_LIMIT, "the run ended at the time limit, without a result");
    else if (code == CANNOT_START)
        error_set(error, STATUS_INTERNAL,
                  "cannot start mpirun; install Open MPI, or use --ranks 1");
    else if (code > 128)
        error_set(error, STATUS_INTERNAL,
                  "a process of the job was ended by signal %d, so there is no result", code - 128);
    else
        error_set(error, STATUS_INTERNAL,
                  "mpirun ended with status %d and no result; --ranks 1 runs without it", code);
    return error->status;
}

static char *handover_path(int process, int file)
{
    return string_format("/proc/%d/fd/%d", process, file);
}

/* The hand-over is the output and then one byte, which is never text: 0xf8 plus the status. */
enum { STATUS_MARK = 0xf8 };

static Status take_over(int file, int ending, Buffer *output, Error *error)
{
    char *path = handover_path(getpid(), file);
    bool read = file_read(path, output, error);
    free(path);
    int mark = read && output->size > 0 ? (unsigned char)output->data[--output->size] : 0;
    if (mark >= STATUS_MARK)
        return (Status)(mark - STATUS_MARK);
    buffer_free(output);
    return explain_failure(ending, error);
}

static sigset_t watched_signals(void)
{
    static const int watched[] = {SIGCHLD, SIGUSR1, SIGINT, SIGTERM, SIGHUP};
    sigset_t signals;
    sigemptyset(&signals);
    for (int i = 0; i < LENGTH(watched); i++) {
        struct sigaction now;
        sigaction(watched[i], NULL, &now);
        if (watched[i] != SIGHUP || now.sa_handler != SIG_IGN) /* nohup is respected */
            sigaddset(&signals, watched[i]);
    }
    return signals;
}

/* A file in memory with these bytes, or -1. */
static int memory_file(const Buffer *bytes)
{
    int file = memfd_create("hierplan", MFD_CLOEXEC);
    for (size_t at = 0; file >= 0 && at < bytes->size;) {
        ssize_t written = write(file, bytes->data + at, bytes->size - at);
        if (written <= 0)
            return -1;
        at += (size_t)written;
    }
    return file;
}

Status launcher_run(char **argv, int ranks, Buffer *serialised, double deadline, Buffer *output,
                    Error *error)
{
    sigset_t signals = watched_signals(), before;
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &signals, &before);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    int file = memory_file(&(Buffer){0}), handed = memory_file(serialised), interruption = 0;
    int terminals = isatty(STDOUT_FILENO) << STDOUT_FILENO | isatty(STDERR_FILENO) << STDERR_FILENO;
    buffer_free(serialised);
    char *note = string_format("%d %d %d %d %.17g", getpid(), file, handed, terminals, deadline);
    pid_t mpirun = file < 0 || handed < 0 ? -1 : fork();
    if (mpirun == 0)
        become_mpirun(argv, ranks, note, &before);
    free(note);
    if (mpirun < 0) {
        error_set(error, STATUS_INTERNAL, "cannot start mpirun: %s", strerror(errno));
        return error->status;
    }
    int ending = supervise(mpirun, &signals, &interruption);
    if (interruption != 0) {
        fputs("hierplan: interrupted\n", stderr);
        signal(interruption, SIG_DFL);
        sigprocmask(SIG_UNBLOCK, &signals, NULL);
        raise(interruption);
    }
    Status status = take_over(file, ending, output, error);
    close(file);
    close(handed);
    return status;
}

static double number(int which)
{
    char *rest = getenv(LAUNCHER_VARIABLE);
    double value = 0;
    for (int f = 0; rest && f <= which; f++)
        value = strtod(rest, &rest);
    return value;
}

static int field(int which)
{
    return (int)number(which);
}

double launcher_deadline(void)
{
    return number(FIELD_DEADLINE);
}

bool launcher_take_input(Buffer *serialised, Error *error)
{
    char *path = handover_path(field(FIELD_PROCESS), field(FIELD_INPUT));
    bool ok = file_read(path, serialised, error);
    free(path);
    return ok;
}

bool launcher_is_present(void)
{
    return field(FIELD_PROCESS) > 0;
}

bool launcher_has_terminal(int stream)
{
    return (field(FIELD_TERMINALS) >> stream & 1) != 0;
}

void launcher_attach(void)
{
    if (launcher_is_present())
        prctl(PR_SET_PDEATHSIG, SIGKILL);
}

bool launcher_hand_over(Status status, const Buffer *output, Error *error)
{
    char *path = handover_path(field(FIELD_PROCESS), field(FIELD_FILE));
    FILE *file = fopen(path, "w");
    free(path);
    bool ok = file && fwrite(buffer_text(output), 1, output->size, file) == output->size &&
              fputc(STATUS_MARK + (int)status, file) != EOF;
    ok = file && fclose(file) == 0 && ok;
    return ok || fail(error, STATUS_INTERNAL, "cannot hand the result to the launcher: %s",
                      strerror(errno));
}

void launcher_end_job(void)
{
    kill(field(FIELD_PROCESS), SIGUSR1);
    sleep(2 * PATIENCE_SECONDS);
}
