#include "common/base/memory.h"
#include "common/base/threads.h"
#include "runtime/library/handles.h"

#include <locale.h>

_Static_assert((int)HIERPLAN_LIMIT == (int)STATUS_LIMIT &&
                   (int)HIERPLAN_REFUSED == (int)STATUS_INPUT,
               "the statuses are the same inside and outside");

const char *hierplan_version(void)
{
    return HIERPLAN_VERSION;
}

static bool completes(void (*work)(void *context), void *context)
{
    jmp_buf place, *outer = memory_set_escape(&place);
    if (setjmp(place)) {
        memory_set_escape(outer);
        algebra_release_threads();
        return false;
    }
    work(context);
    memory_set_escape(outer);
    return true;
}

void shielded(void (*work)(void *context), void *context, Error *error)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), callers = uselocale(plain);
    if (!plain || !completes(work, context))
        error_set(error, STATUS_INTERNAL, "out of memory");
    uselocale(callers);
    if (plain)
        freelocale(plain);
}
