#include "common/newton/cholesky.h"

#include "common/base/memory.h"
#include "common/base/threads.h"
#include "common/newton/tuning.h"

/* The default ordering may call METIS, which sets signal handlers and calls srand. */
void cholesky_start(Cholesky *cholesky)
{
    *cholesky = (Cholesky){.bump = LEAST_BUMP};
    cholmod_common *common = &cholesky->common;
    cholmod_start(common);
    common->print = 0;
    common->supernodal = CHOLMOD_SUPERNODAL;
    common->quick_return_if_not_posdef = true;
    common->nmethods = 1;
    common->method[0].ordering = CHOLMOD_GIVEN;
}

void cholesky_finish(Cholesky *cholesky)
{
    cholmod_common *common = &cholesky->common;
    cholmod_free_factor(&cholesky->factor, common);
    cholmod_free_dense(&cholesky->solution, common);
    for (int k = 0; k < LENGTH(cholesky->scratch); k++)
        cholmod_free_dense(&cholesky->scratch[k], common);
    cholmod_finish(common);
}

static void check_memory(const Cholesky *cholesky)
{
    if (cholesky->common.status == CHOLMOD_OUT_OF_MEMORY)
        memory_run_out();
}

bool cholesky_analyse(Cholesky *cholesky, cholmod_sparse *matrix, const int *order)
{
    cholmod_common *common = &cholesky->common;
    common->nmethods = 2;
    common->method[1].ordering = CHOLMOD_AMD;
    cholesky->factor = cholmod_analyze_p(matrix, (int *)order, NULL, 0, common);
    check_memory(cholesky);
    return cholesky->factor != NULL;
}

bool cholesky_analyse_in_two(Cholesky *cholesky, cholmod_sparse *matrix, int *last)
{
    cholmod_common *common = &cholesky->common;
    int *order = NEW(int, matrix->nrow);
    /* cholmod_camd goes on writing to its first workspace if a wide matrix makes it grow. */
    cholmod_allocate_work(matrix->nrow, 4 * matrix->nrow + matrix->ncol, 0, common);
    check_memory(cholesky);
    if (cholmod_camd(matrix, NULL, 0, last, order, common))
        cholesky->factor = cholmod_analyze_p(matrix, order, NULL, 0, common);
    free(order);
    check_memory(cholesky);
    return cholesky->factor != NULL;
}

bool cholesky_factorise(Cholesky *cholesky, cholmod_sparse *matrix)
{
    cholmod_common *common = &cholesky->common;
    for (int tries = 0; LEAST_BUMP * pow(100, tries) < 1; tries++) {
        cholesky->bump = LEAST_BUMP * pow(100, tries);
        double bump[2] = {cholesky->bump, 0};
        algebra_enter();
        cholmod_factorize_p(matrix, bump, NULL, 0, cholesky->factor, common);
        algebra_leave();
        check_memory(cholesky);
        if (common->status != CHOLMOD_NOT_POSDEF)
            return common->status == CHOLMOD_OK;
    }
    return false;
}

void cholesky_solve(Cholesky *cholesky, int system, double *vector)
{
    size_t size = cholesky->factor->n;
    cholmod_dense given = {size, 1, size, size, vector, NULL, CHOLMOD_REAL, CHOLMOD_DOUBLE};
    algebra_enter();
    bool solved = cholmod_solve2(system, cholesky->factor, &given, NULL, &cholesky->solution, NULL,
                                 &cholesky->scratch[0], &cholesky->scratch[1], &cholesky->common);
    algebra_leave();
    if (!solved)
        memory_run_out();
    memcpy(vector, cholesky->solution->x, size * sizeof *vector);
}
