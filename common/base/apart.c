#include "common/base/apart.h"
#include "common/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/single_threaded.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

/* The child must run none of the caller's code: no signal handler, and no escape from memory. */
static void detach_from_caller(void)
{
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, NULL);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    memory_set_escape(NULL);
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (nowhere < 0)
        _exit(1);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
}

/* The child has one thread, so a lock that it waits for was held by another at the fork. */
static bool waits_for_lock(pid_t child)
{
    char text[32];
    snprintf(text, sizeof text, "/proc/%d/syscall", (int)child);
    int file = open(text, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t size = read(file, text, sizeof text - 1);
    close(file);
    text[size > 0 ? size : 0] = '\0';
    return size > 0 && strtol(text, NULL, 10) == SYS_futex;
}

/* Returns whether the child was stuck, and has been ended. */
static bool await_child(pid_t child)
{
    bool stuck = false;
    while (!__libc_single_threaded && !stuck && waitpid(child, NULL, WNOHANG) == 0) {
        nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
        stuck = waits_for_lock(child);
    }
    if (stuck)
        kill(child, SIGKILL);
    while ((stuck || __libc_single_threaded) && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    return stuck;
}

/* fork() would run other libraries' handlers, and OpenBLAS's waits for ever if another thread of
 * the caller is multiplying. _Fork runs none. The child may then, rarely, inherit a lock of the C
 * library, and is started again. */
bool run_apart(void (*work)(void *context), void *context, void *result, size_t size)
{
    /* The last byte says that the child finished: a caller that ignores SIGCHLD gets no status. */
    char *shared = mmap(NULL, size + 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return false;
    pid_t child = 0;
    do {
        child = _Fork();
        if (child == 0) {
            detach_from_caller();
            work(context);
            memcpy(shared, result, size);
            shared[size] = 1;
            _exit(0);
        }
    } while (child > 0 && await_child(child));
    bool finished = shared[size] == 1;
    if (finished)
        memcpy(result, shared, size);
    munmap(shared, size + 1);
    return finished;
}
