#include "common/simplex/face.h"

#include "common/base/memory.h"
#include "common/base/random.h"

enum { QUICK_STEPS = 5 };

Range *face_of(const Lp *lp)
{
    double basic = 0; /* rounding in the basic costs reaches every reduced cost */
    for (int j = 0; j < lp->columns; j++)
        if (lp->basis[j] == BASIC && lp->dual[j] == 0)
            basic = larger(basic, lp_cost_size(lp, j));
    Range *face = COPY(lp->range, lp->variables);
    for (int k = 0; k < lp->variables; k++) {
        if (fabs(lp->value[k]) < DISTANT_BOUND / 2)
            face[k] = range_without_distant_ends(face[k]);
        double loss = fabs(lp->dual[k]) * lp->unit[k];
        double bound = lp->dual[k] > 0 ? face[k].lower : face[k].upper;
        double tie = larger(TOL_SIMPLEX_DUAL * basic, TOL_TIE * lp_cost_size(lp, k));
        if (lp->value[k] == bound && loss > tie)
            face[k] = (Range){bound, bound};
    }
    return face;
}

typedef struct {
    Lp *lp;
    const Part *part;
    const double *unit;
    Span *moves;
    double *origin; /* [resources] the use at the start */
    double *aim;    /* [resources] the random function of the use, in natural units */
    double *step;   /* [resources] scratch */
} TieTest;

static const double *use_of(const TieTest *test, const double *variables)
{
    return variables + test->lp->columns + test->part->private_rows;
}

/* Draws a function that is blind to the moves found so far. False if there is none. */
static bool draw_aim(TieTest *test, Random *random)
{
    for (int i = 0; i < test->moves->length; i++)
        test->aim[i] = test->unit[i] > 0 ? random_real(random, -1, 1) : 0;
    return span_reject(test->moves, test->aim) > TOL_RANK;
}

static void set_objective(TieTest *test, double sign)
{
    for (int i = 0; i < test->moves->length; i++)
        test->step[i] = fabs(test->aim[i]) > TOL_CLOSED && test->unit[i] > 0
                            ? sign * test->aim[i] / test->unit[i]
                            : 0;
    for (int j = 0; j < test->lp->columns; j++)
        lp_set_cost(test->lp, j, part_revised_cost(test->part, j, 0, test->step));
}

/* Adds the way from the origin to the present solution, or the ray, to the moves. */
static bool record_move(TieTest *test, bool ray)
{
    const double *use = use_of(test, ray ? test->lp->ray : test->lp->value);
    for (int i = 0; i < test->moves->length; i++) {
        double from = ray ? 0 : test->origin[i], unit = test->unit[i];
        bool moved = unit > 0 && fabs(use[i] - from) > TOL_MOVE * (unit + fabs(from));
        test->step[i] = moved ? (use[i] - from) / unit : 0;
    }
    return span_add(test->moves, test->step, 10 * TOL_MOVE);
}

/* Maximises the aim and, failing that, minimises it. Sets *found if the use moved. Any move will
 * do, so a few steps are tried first. */
static LpStatus probe(TieTest *test, bool *found)
{
    *found = false;
    for (int sign = 1; sign >= -1 && !*found; sign -= 2) {
        set_objective(test, sign);
        if (lp_step(test->lp, QUICK_STEPS) && (*found = record_move(test, AS_POINT)))
            break;
        LpStatus status = lp_solve(test->lp);
        if (status != LP_OPTIMAL && status != LP_UNBOUNDED)
            return status;
        *found = record_move(test, AS_POINT);
        if (status == LP_UNBOUNDED)
            *found |= record_move(test, AS_RAY);
    }
    return LP_OPTIMAL;
}

/* A basis in which no non-basic variable is free to move describes a single point. */
static bool is_point(const Lp *lp)
{
    for (int k = 0; k < lp->variables; k++)
        if (lp->basis[k] != BASIC && lp->range[k].lower < lp->range[k].upper)
            return false;
    return true;
}

LpStatus face_explore(Lp *lp, const Part *part, const double *unit, int seed, Span *moves)
{
    int count = moves->length = part_resource_count(part);
    if (is_point(lp))
        return LP_OPTIMAL;
    TieTest test = {lp, part, unit, moves, NULL, NEW(double, count), NEW(double, count)};
    test.origin = COPY(use_of(&test, lp->value), count);
    Random random = {(uint64_t)seed};
    LpStatus status = LP_OPTIMAL;
    for (bool found = true; found && status == LP_OPTIMAL && draw_aim(&test, &random);)
        status = probe(&test, &found);
    free(test.origin);
    free(test.aim);
    free(test.step);
    return status;
}
