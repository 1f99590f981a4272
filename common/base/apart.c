#include "common/base/apart.h"
#include "common/base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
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

bool run_apart(void (*work)(void *context), void *context, void *result, size_t size)
{
    /* The last byte says that the child finished: a caller that ignores SIGCHLD gets no status. */
    char *shared = mmap(NULL, size + 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return false;
    pid_t child = fork();
    if (child == 0) {
        detach_from_caller();
        work(context);
        memcpy(shared, result, size);
        shared[size] = 1;
        _exit(0);
    }
    while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    bool finished = shared[size] == 1;
    if (finished)
        memcpy(result, shared, size);
    munmap(shared, size + 1);
    return finished;
}
