#include "common/solver/face.h"

#include "common/memory.h"
#include "common/random.h"
#include "common/solver/scale.h"

enum { QUICK_STEPS = 5 };

Range *face_of(const Lp *lp)
{
    double basic = 0; /* rounding in the basic costs reaches every reduced cost */
    for (int j = 0; j < lp->columns; j++)
        if (lp->standing[j] == BASIC && lp->dual[j] == 0)
            basic = larger(basic, lp_cost_size(lp, j));
    Range *face = COPY(lp->range, lp->variables);
    for (int k = 0; k < lp->variables; k++) {
        double loss = fabs(lp->dual[k]) * lp->unit[k];
        double bound = lp->dual[k] > 0 ? face[k].lower : face[k].upper;
        if (lp->value[k] == bound && loss > TOL_TIE * larger(basic, lp_cost_size(lp, k)))
            face[k] = (Range){bound, bound};
    }
    return face;
}

/* Strengths of very different sizes leave fewer near-ties, and so need fewer rounds. The push is
 * toward the lower bound, unless that is farther from zero than the upper. */
static double push(Range range, double unit, Random *random)
{
    int exponent = random_int(random, 0, 5);
    double strength = ldexp(random_real(random, 1, 2), exponent) / unit;
    if (range.lower == range.upper || range_is_free(range))
        return 0;
    return fabs(range.lower) <= fabs(range.upper) ? strength : -strength;
}

double *face_second_costs(const Program *program, int rows, int seed)
{
    int n = program->column_count;
    Random random = {(uint64_t)seed};
    double *unit = scale_units(program, program->row_count);
    double *cost = NEW(double, n), *row_push = NEW(double, rows);
    for (int i = 0; i < rows; i++)
        row_push[i] = push(program->rows[i], unit[n + i], &random);
    for (int j = 0; j < n; j++) {
        cost[j] = push(program->columns[j].range, unit[j], &random);
        FOR_COLUMN (e, program, j)
            if (e->index < rows)
                cost[j] += row_push[e->index] * e->value;
    }
    free(unit);
    free(row_push);
    return cost;
}

typedef struct {
    Lp *lp;
    const Part *part;
    const double *unit;
    Span *moves;
    double *origin; /* [resources] the use at the start */
    double *aim;    /* [resources] the random function of the use, in natural units */
    double *step;   /* [resources] scratch */
} Search;

static const double *use_of(const Search *search, const double *variables)
{
    return variables + search->lp->columns + search->part->private_rows;
}

/* Draws a function that is blind to the moves found so far. False if there is none. */
static bool draw_aim(Search *search, Random *random)
{
    for (int i = 0; i < search->moves->length; i++)
        search->aim[i] = search->unit[i] > 0 ? random_real(random, -1, 1) : 0;
    return span_reject(search->moves, search->aim) > TOL_RANK;
}

static void set_objective(Search *search, double sign)
{
    for (int i = 0; i < search->moves->length; i++)
        search->step[i] = fabs(search->aim[i]) > TOL_LEVEL && search->unit[i] > 0
                              ? sign * search->aim[i] / search->unit[i]
                              : 0;
    for (int j = 0; j < search->lp->columns; j++)
        lp_set_cost(search->lp, j, part_revised_cost(search->part, j, 0, search->step));
}

/* Adds the way from the origin to the present solution, or the ray, to the moves. */
static bool record_move(Search *search, bool ray)
{
    const double *use = use_of(search, ray ? search->lp->ray : search->lp->value);
    for (int i = 0; i < search->moves->length; i++) {
        double from = ray ? 0 : search->origin[i], unit = search->unit[i];
        bool moved = unit > 0 && fabs(use[i] - from) > TOL_MOVE * (unit + fabs(from));
        search->step[i] = moved ? (use[i] - from) / unit : 0;
    }
    return span_add(search->moves, search->step, 10 * TOL_MOVE);
}

/* Maximises the aim and, failing that, minimises it. Sets *found if the use moved. Any move will
 * do, so a few steps are tried first. */
static LpStatus probe(Search *search, bool *found)
{
    *found = false;
    for (int sign = 1; sign >= -1 && !*found; sign -= 2) {
        set_objective(search, sign);
        if (lp_step(search->lp, QUICK_STEPS) && (*found = record_move(search, false)))
            break;
        LpStatus status = lp_solve(search->lp);
        if (status != LP_OPTIMAL && status != LP_UNBOUNDED)
            return status;
        *found = record_move(search, false);
        if (status == LP_UNBOUNDED)
            *found |= record_move(search, true);
    }
    return LP_OPTIMAL;
}

/* A basis in which no non-basic variable is free to move describes a single point. */
static bool is_point(const Lp *lp)
{
    for (int k = 0; k < lp->variables; k++)
        if (lp->standing[k] != BASIC && lp->range[k].lower < lp->range[k].upper)
            return false;
    return true;
}

LpStatus face_explore(Lp *lp, const Part *part, const double *unit, int seed, Span *moves)
{
    int count = moves->length = part_resource_count(part);
    if (is_point(lp))
        return LP_OPTIMAL;
    Search search = {lp, part, unit, moves, NULL, NEW(double, count), NEW(double, count)};
    search.origin = COPY(use_of(&search, lp->value), count);
    Random random = {(uint64_t)seed};
    LpStatus status = LP_OPTIMAL;
    for (bool found = true; found && status == LP_OPTIMAL && draw_aim(&search, &random);)
        status = probe(&search, &found);
    free(search.origin);
    free(search.aim);
    free(search.step);
    return status;
}
