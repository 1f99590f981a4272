#include "central/discovery/columns/ascent.h"

#include "common/base/memory.h"

typedef struct {
    double start, slope;
} Line;

typedef struct {
    Line *lines;
    int count;
    int *ends, terms; /* where each term's lines end */
    double most;      /* beyond this step a ray would pay */
    double first;
} Ascent;

static void add_ray(Ascent *a, Sum value, Sum slope)
{
    if (slope.value < -TOL_TIE * slope.size && !proposal_ties(AS_RAY, value, value, 0))
        a->most = smaller(a->most, value.value / -slope.value);
}

/* A rate that is paid over a range: a line for each finite end, and a ray for each other. */
static void add_range(Ascent *a, Range range, Sum value, Sum slope)
{
    double ends[] = {range.lower, range.upper},
           rate = fabs(value.value) <= TOL_TIE * value.size ? 0 : value.value;
    for (int side = 0; side < 2; side++) {
        double sign = side == 0 ? -1 : 1;
        if (isfinite(ends[side]))
            APPEND(a->lines, a->count, (Line){rate * ends[side], sum_clean(slope) * ends[side]});
        else
            add_ray(a, (Sum){sign * rate, value.size}, (Sum){sign * slope.value, slope.size});
    }
    if (range.lower < range.upper && rate * slope.value < 0)
        a->first = smaller(a->first, -rate / slope.value);
    APPEND(a->ends, a->terms, a->count);
}

static void add_pool(Ascent *a, const Pool *pool, const double *v, const double *u)
{
    Sum best = pool_best(pool, 1, v);
    int from = a->count;
    double steepest = INFINITY;
    for (const Offer *offer = pool->offers; offer < pool->offers + pool->count; offer++) {
        Sum value = proposal_value(&offer->proposal, 1, v),
            slope = proposal_value(&offer->proposal, 0, u);
        bool tied = proposal_ties(AS_POINT, value, best, 0);
        if (offer->proposal.ray)
            add_ray(a, value, slope);
        else
            APPEND(a->lines, a->count, (Line){tied ? 0 : value.value - best.value, slope.value});
        if (tied && !offer->proposal.ray)
            steepest = smaller(steepest, slope.value);
    }
    for (int k = from; k < a->count; k++)
        if (a->lines[k].slope < steepest)
            a->first = smaller(a->first, a->lines[k].start / (steepest - a->lines[k].slope));
    APPEND(a->ends, a->terms, a->count);
}

/* The line that the bound follows at a step. */
static Line tangent(const Ascent *a, double step)
{
    Line sum = {0, 0};
    for (int t = 0, k = 0; t < a->terms; t++) {
        Line least = k < a->ends[t] ? a->lines[k] : (Line){0, 0};
        for (; k < a->ends[t]; k++) {
            double above =
                a->lines[k].start - least.start + step * (a->lines[k].slope - least.slope);
            if (above < 0 || (above == 0 && a->lines[k].slope < least.slope))
                least = a->lines[k];
        }
        sum = (Line){sum.start + least.start, sum.slope + least.slope};
    }
    return sum;
}

/* The summit lies under the crossing of a rising and a falling tangent. */
static double find_summit(const Ascent *a)
{
    enum { MOST_CROSSINGS = 100 };
    Line rising = tangent(a, 0), falling = tangent(a, smaller(a->most, 1e100));
    double step = a->most;
    for (int n = 0;
         n < MOST_CROSSINGS && falling.slope < TOL_TIE * rising.slope && rising.slope > 0; n++) {
        step = (falling.start - rising.start) / (rising.slope - falling.slope);
        Line here = tangent(a, step);
        if (here.slope >= rising.slope || here.slope <= falling.slope)
            break;
        if (here.slope > 0)
            rising = here;
        else
            falling = here;
    }
    return step;
}

Steps ascent_steps(const Master *master, const double *v, const double *u)
{
    const Program *firm = &master->firm;
    Ascent a = {.most = INFINITY, .first = INFINITY};
    for (int i = 0; i < firm->row_count; i++)
        add_range(&a, firm->rows[i], (Sum){v[i], 0}, (Sum){u[i], 0});
    for (int j = 0; j < firm->column_count; j++)
        add_range(&a, firm->columns[j].range, activity_value(firm, j, 1, v),
                  activity_value(firm, j, 0, u));
    for (int d = 0; d < master->count; d++)
        add_pool(&a, &master->pools[d], v, u);
    Steps steps = {.first = smaller(a.first, a.most)};
    steps.best = larger(smaller(find_summit(&a), a.most), steps.first);
    free(a.lines);
    free(a.ends);
    return steps;
}
