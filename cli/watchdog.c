#include "cli/watchdog.h"

#include "common/base/clock.h"
#include "common/base/memory.h"
#include "report/study/comparison.h"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <unistd.h>

enum { SECONDS_BETWEEN_NOTES = 3 };
#define LATE "the time limit passed while the model was being read and cut"

struct Watchdog {
    const Options *options;
    pthread_t thread;
    sem_t started;
    int bell[2]; /* a pipe, which is closed when the work is done */
    int output;  /* standard output, which MathProg's translator sets aside */
};

static void give_up(const Watchdog *watchdog)
{
    const Options *options = watchdog->options;
    static const Firm nobody;
    Run run = {options->subject,
               &nobody,
               options_settings(options),
               1,
               .network = {0, INFINITY},
               .result = {.status = STATUS_LIMIT, .objective = NAN, .bounds = RANGE_FREE}};
    buffer_puts(&run.result.message, LATE);
    Buffer text = {0};
    if (options->output.json && options->command == COMMAND_RUN)
        json_print(run_json(&run), 2, &text);
    else if (options->output.json)
        json_print(comparison_json(json_pack("[o]", run_json(&run))), 4, &text);
    else if (options->output.csv && options->command != COMMAND_SIMULATE)
        comparison_csv(&run, 1, &text);
    dprintf(watchdog->output, "%s", buffer_text(&text));
    dprintf(STDERR_FILENO, "hierplan: limit: " LATE "\n");
    _exit(STATUS_LIMIT);
}

static void *watch(void *context)
{
    Watchdog *watchdog = context;
    const Options *options = watchdog->options;
    sem_post(&watchdog->started);
    double start = clock_now(), limit = options->time_limit > 0 ? options->time_limit : INFINITY;
    for (;;) {
        double wait = smaller(SECONDS_BETWEEN_NOTES, larger(start + limit - clock_now(), 0));
        /* A model that is read in a moment gets its full result, whatever the limit. */
        if (poll(&(struct pollfd){watchdog->bell[0], POLLIN}, 1, (int)(1000 * wait) + 100) > 0)
            return NULL;
        if (clock_now() >= start + limit)
            give_up(watchdog);
        if (!options->output.quiet)
            dprintf(STDERR_FILENO, "reading and cutting %s: %.0f s\n", options->subject,
                    clock_now() - start);
    }
}

/* Reading may fork. A thread that is still starting can hold a lock that the child would then wait
 * for in vain, so this returns only when the thread is at rest. */
Watchdog *watchdog_start(const Options *options)
{
    Watchdog *watchdog = NEW(Watchdog, 1);
    *watchdog =
        (Watchdog){options, .bell = {-1, -1}, .output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3)};
    sem_init(&watchdog->started, 0, 0);
    if (pipe2(watchdog->bell, O_CLOEXEC) != 0 ||
        pthread_create(&watchdog->thread, NULL, watch, watchdog) != 0)
        watchdog->options = NULL;
    else
        sem_wait(&watchdog->started);
    return watchdog;
}

void watchdog_stop(Watchdog *watchdog)
{
    close(watchdog->bell[1]);
    if (watchdog->options)
        pthread_join(watchdog->thread, NULL);
    close(watchdog->bell[0]);
    close(watchdog->output);
    sem_destroy(&watchdog->started);
    free(watchdog);
}
