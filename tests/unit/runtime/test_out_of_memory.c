/* The library when an allocation fails. The linker sends our calls of calloc through here. */
#include "tests/support/testing.h"

#include "runtime/hierplan.h"

#include <cblas.h>
#include <malloc.h>
#include <stdbool.h>

static long calls, failing_call;
static size_t most_in_use;

/* The sanitizer has a heap of its own, and looks for leaks by itself. */
static size_t in_use(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
void *__real_calloc(size_t count, size_t size);
void *__wrap_calloc(size_t count, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    if (++calls != failing_call)
        return __real_calloc(count, size);
    most_in_use = in_use();
    return NULL;
}
/* NOLINTEND(bugprone-reserved-identifier) */

static hierplan_status solve(const hierplan_firm *firm, const hierplan_settings *settings,
                             long failing)
{
    calls = 0;
    failing_call = failing;
    hierplan_status status = hierplan_solve(firm, settings, NULL);
    failing_call = 0;
    return status;
}

static int go_on(void *context, int round, double lower, double upper)
{
    return context && round < 0 && lower > upper;
}

/* With a callback, GLPK works in a thread of its own. */
static void fail_at_many_places(const char *discovery, bool watched)
{
    enum { PLACES = 40 };
    hierplan_firm *firm = hierplan_firm_read("../examples/dairy");
    hierplan_settings *settings = hierplan_settings_create();
    hierplan_set(settings, "discovery", discovery);
    hierplan_set_progress(settings, watched ? go_on : NULL, NULL);
    assert_int_equal(solve(firm, settings, 0), HIERPLAN_OK);
    openblas_set_num_threads(2); /* which a serial build ignores */
    int threads = openblas_get_num_threads();
    long all = calls;
    size_t before = in_use(), at_stake = 0;
    int failed = 0;
    for (int place = PLACES / 4; place < PLACES - 2; place++) {
        size_t start = in_use();
        failed += solve(firm, settings, all * place / PLACES) == HIERPLAN_FAILED;
        at_stake += most_in_use - start;
    }
    assert_int_equal(openblas_get_num_threads(), threads);
    assert_true(failed >= PLACES / 2);
    assert_true(in_use() <= before + at_stake / 20);
    assert_int_equal(solve(firm, settings, 0), HIERPLAN_OK);
    hierplan_settings_free(settings);
    hierplan_firm_free(firm);
}

TEST(a_failed_solve_gives_its_memory_back)
{
    fail_at_many_places("dantzig-wolfe", false);
    fail_at_many_places("newton", true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_failed_solve_gives_its_memory_back)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
