#include "common/base/threads.h"
#include "common/base/memory.h"

#include <cblas.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <string.h>

/* OpenBLAS has one setting for the whole process, so the last run to end restores it. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int runs, blas_threads;
static _Thread_local bool is_confining;
static _Thread_local int openmp_levels;

/* Sets how deeply OpenMP's parallel regions may nest, and returns the depth before. OpenMP is
 * there only if CHOLMOD was built with it. */
static int exchange_openmp_levels(int levels)
{
    void *getter = dlsym(RTLD_DEFAULT, "omp_get_max_active_levels");
    void *setter = dlsym(RTLD_DEFAULT, "omp_set_max_active_levels");
    if (!getter || !setter)
        return 0;
    int (*get)(void) = NULL;
    void (*set)(int) = NULL;
    memcpy((void *)&get, (const void *)&getter, sizeof get);
    memcpy((void *)&set, (const void *)&setter, sizeof set);
    int before = get();
    set(levels);
    return before;
}

void algebra_confine_threads(void)
{
    pthread_mutex_lock(&lock);
    if (runs++ == 0) {
        blas_threads = openblas_get_num_threads();
        openblas_set_num_threads(1);
    }
    pthread_mutex_unlock(&lock);
    openmp_levels = exchange_openmp_levels(0);
    is_confining = true;
}

void algebra_release_threads(void)
{
    if (!is_confining)
        return;
    is_confining = false;
    exchange_openmp_levels(openmp_levels);
    pthread_mutex_lock(&lock);
    if (--runs == 0)
        openblas_set_num_threads(blas_threads);
    pthread_mutex_unlock(&lock);
}

/* OpenBLAS maps 128 MiB at its first call, and tries again for ever if it cannot. */
static bool has_room_for_blas(void)
{
    static bool has_mapped;
    if (has_mapped)
        return true;
    void *volatile room = malloc((size_t)130 << 20);
    if (!room)
        return false;
    free(room);
    double one = 1;
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasUnit, 1, 1, 1, &one, 1,
                &one, 1);
    return has_mapped = true;
}

static void take_lock(void)
{
    pthread_mutex_lock(&lock);
}

void algebra_enter(void)
{
    take_lock();
    if (has_room_for_blas())
        return;
    pthread_mutex_unlock(&lock);
    memory_run_out();
}

void algebra_leave(void)
{
    pthread_mutex_unlock(&lock);
}

/* A fork waits for the call in hand, or the child would inherit the lock without its holder. */
__attribute__((constructor)) static void guard_forks(void)
{
    pthread_atfork(take_lock, algebra_leave, algebra_leave);
}

/* At exit OpenBLAS unmaps its work space. A run that another thread has left going stops here
 * first. */
__attribute__((destructor)) static void guard_exit(void)
{
    if (!is_confining)
        take_lock();
}
