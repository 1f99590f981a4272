#include "common/solver/guard.h"

#include <glpk.h>
#include <setjmp.h>

/* GLPK's environment is one for the whole process, and so is this count of its lives. */
static int generation;

static void escape(void *place)
{
    longjmp(*(jmp_buf *)place, 1);
}

static int capture(void *log, const char *text)
{
    if (log)
        buffer_puts(log, text);
    return 1;
}

bool guard_call(void (*work)(void *context), void *context, Buffer *log)
{
    jmp_buf place;
    if (setjmp(place)) {
        glp_free_env();
        generation++;
        return false;
    }
    glp_term_out(log ? GLP_ON : GLP_OFF);
    glp_term_hook(capture, log);
    glp_error_hook(escape, &place);
    work(context);
    glp_error_hook(NULL, NULL);
    glp_term_hook(NULL, NULL);
    return true;
}

int guard_generation(void)
{
    return generation;
}
