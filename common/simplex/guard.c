#include "common/simplex/guard.h"

#include "common/base/inventory.h"
#include "common/base/memory.h"

#include <glpk.h>
#include <locale.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>

typedef struct {
    void (*work)(void *context); /* NULL ends a helper */
    void *context;
    Buffer *log;
    bool ok;
    int generation;       /* of the caller's thread, which a helper takes over */
    Inventory *inventory; /* likewise */
    int remarks;
    jmp_buf *place;
} Call;

typedef struct {
    pthread_t thread;
    sem_t asked, answered;
    Call *call;
    locale_t locale;
} Helper;

static _Thread_local int generation;
static _Thread_local Helper *helper;

static void escape(void *place)
{
    longjmp(*(jmp_buf *)place, 1);
}

/* On a bad basis the simplex method can warn and factorise again for ever, without taking a step
 * that its limit would count. Its warnings are the only place to break in. */
static int capture(void *context, const char *text)
{
    enum { MOST_REMARKS = 100 };
    Call *call = context;
    if (call->log)
        buffer_puts(call->log, text);
    else if (++call->remarks > MOST_REMARKS)
        escape(call->place);
    return 1;
}

static void perform(Call *call)
{
    jmp_buf place, *outer = memory_set_escape(&place);
    if (setjmp(place)) {
        memory_set_escape(outer);
        glp_free_env();
        return;
    }
    call->place = &place;
    glp_term_out(GLP_ON);
    glp_term_hook(capture, call);
    glp_error_hook(escape, &place);
    call->work(call->context);
    glp_error_hook(NULL, NULL);
    glp_term_hook(NULL, NULL);
    memory_set_escape(outer);
    call->ok = true;
}

static void await(sem_t *semaphore)
{
    while (sem_wait(semaphore) != 0) /* a signal came */
        continue;
}

static void *help(void *context)
{
    Helper *self = context;
    uselocale(self->locale);
    for (await(&self->asked); self->call->work; await(&self->asked)) {
        generation = self->call->generation;
        inventory_use(self->call->inventory);
        perform(self->call);
        inventory_use(NULL);
        sem_post(&self->answered);
    }
    glp_free_env();
    return NULL;
}

bool guard_call(void (*work)(void *context), void *context, Buffer *log)
{
    Call call = {work, context, log, false, generation, inventory_in_use()};
    if (helper) {
        helper->call = &call;
        sem_post(&helper->asked);
        await(&helper->answered);
        helper->call = NULL;
    } else {
        perform(&call);
    }
    generation += !call.ok;
    return call.ok;
}

void guard_forget_helper(void)
{
    helper = NULL;
}

int guard_generation(void)
{
    return generation;
}

bool guard_enter(bool expect_company)
{
    enum { MADE_NOW = 0 };
    if (!expect_company && glp_init_env() == MADE_NOW)
        return true;
    helper = NEW(Helper, 1);
    helper->locale = uselocale((locale_t)0);
    sem_init(&helper->asked, 0, 0);
    sem_init(&helper->answered, 0, 0);
    sigset_t all, before; /* the caller's signals are not for the helper */
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(&helper->thread, NULL, help, helper) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (!started) {
        free(helper);
        helper = NULL;
    }
    return started;
}

void guard_leave(void)
{
    if (!helper) {
        glp_free_env();
        return;
    }
    helper->call = &(Call){0};
    sem_post(&helper->asked);
    pthread_join(helper->thread, NULL);
    sem_destroy(&helper->asked);
    sem_destroy(&helper->answered);
    free(helper);
    helper = NULL;
}
