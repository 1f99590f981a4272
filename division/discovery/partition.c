/* With the basis B, the basic variables are  x_B = rest_B + T levels.  An edge is a column of T,
 * with its cost and use, and a limit is a row of T. */
#include "division/discovery/partition.h"
#include "common/base/memory.h"

typedef struct {
    int variable;
    Sparse change; /* of each variable that moves, for one natural unit of its own */
} Edge;

typedef struct {
    int variable;
    double sign; /* 1 for its upper bound, and -1 for its lower one */
} Limit;

/* What is known of one variable. */
typedef struct {
    bool is_edge;
    bool is_moved;   /* by some edge that was sent */
    int limit_of[2]; /* 1 + the number of the limit on its lower and on its upper bound, or 0 */
} Told;

struct Partition {
    Holding holding;
    int columns, variables;
    Basis *basis;
    Guess *guesses; /* [variables] */
    Told *told;     /* [variables] */
    double *rest;   /* [variables] */
    double *x;      /* [variables] */
    double *rate;   /* [variables] the reduced costs at the last prices, with no noise */
    Edge *edges;
    Limit *limits;
    int edge_count, limit_count;
};

static Range range_of(const Partition *partition, int k)
{
    return partition->holding.fold.range[k];
}

static double unit_of(const Partition *partition, int k)
{
    return partition->holding.unit[k];
}

/* A miss of a bound that no check will notice. */
static double trifle(const Partition *partition, int k)
{
    return TOL_CLOSED * smaller(unit_of(partition, k), 1);
}

static double bound_toward(Range range, double sign)
{
    return sign > 0 ? range.upper : range.lower;
}

/* Of the variables inside, the long columns stay out: as basic ones they would make many edges
 * long. Of the others, those that move most freely come first. */
static Basis *choose_basis(const Partition *partition)
{
    Preference *preferences = NULL;
    int count = 0;
    for (int k = 0; k < partition->variables; k++) {
        const Guess *guess = &partition->guesses[k];
        bool is_left_out = k >= partition->columns && range_is_free(range_of(partition, k));
        if (is_left_out || range_is_point(range_of(partition, k)))
            continue;
        Preference preference = {.variable = k, .tier = (int)guess->stance, .rank = -guess->weight};
        if (guess->stance == STANCE_INSIDE || guess->weight == 0)
            preference.rank = holding_length(&partition->holding, k);
        APPEND(preferences, count, preference);
    }
    Basis *basis = basis_choose(holding_crash(&partition->holding, partition->holding.fold.range),
                                preferences, count);
    free(preferences);
    return basis;
}

/* The guesses, moved onto the rows. A variable stays where it was if that is a trifle. An equation
 * is basic only if it is redundant. It then collects the rounding in the data of the others, which
 * no edge can mend, so it may miss by as much as a plan may. */
static void come_to_rest(Partition *partition)
{
    const Guess *guesses = partition->guesses;
    double *rest = partition->rest;
    for (int k = 0; k < partition->variables; k++)
        rest[k] = guesses[k].value;
    basis_mend_rows(partition->basis, rest);
    for (int k = 0; k < partition->variables; k++) {
        double allowed = trifle(partition, k);
        if (range_is_point(range_of(partition, k)))
            allowed = TOL_FEASIBLE / 2 * smaller(unit_of(partition, k), 1);
        if (fabs(rest[k] - guesses[k].value) <= allowed)
            rest[k] = guesses[k].value;
    }
}

Partition *partition_create(Holding holding, Guess *guesses)
{
    int columns = holding.program->column_count, count = columns + holding.private_rows;
    Partition *partition = NEW(Partition, 1);
    *partition = (Partition){.holding = holding,
                             .columns = columns,
                             .variables = count,
                             .guesses = guesses,
                             .told = NEW(Told, count),
                             .rest = NEW(double, count),
                             .rate = NEW(double, count)};
    partition->basis = choose_basis(partition);
    come_to_rest(partition);
    partition->x = COPY(partition->rest, count);
    return partition;
}

void partition_free(Partition *partition)
{
    if (!partition)
        return;
    for (int e = 0; e < partition->edge_count; e++)
        sparse_free(&partition->edges[e].change);
    basis_free(partition->basis);
    free(partition->edges);
    free(partition->limits);
    free(partition->guesses);
    free(partition->told);
    free(partition->rest);
    free(partition->x);
    free(partition->rate);
    free(partition);
}

/* Returns whether the limit is new. */
static bool add_limit(Partition *partition, int k, double sign)
{
    int *number = &partition->told[k].limit_of[sign > 0];
    if (*number != 0 || isinf(bound_toward(range_of(partition, k), sign)))
        return false;
    APPEND(partition->limits, partition->limit_count, (Limit){.variable = k, .sign = sign});
    *number = partition->limit_count;
    return true;
}

/* The ratio test: the first basic variable to stop the edge in this direction becomes a limit. */
static void add_first_limit(Partition *partition, const Edge *edge, double direction)
{
    Limit first = {.variable = edge->variable};
    double reach = INFINITY;
    FOR_ENTRIES (e, edge->change) {
        double speed = direction * e->value;
        double room = bound_toward(range_of(partition, e->index), speed) - partition->x[e->index];
        if (room / speed < reach) {
            reach = room / speed;
            first = (Limit){.variable = e->index, .sign = copysign(1, speed)};
        }
    }
    if (first.variable != edge->variable)
        add_limit(partition, first.variable, first.sign);
}

/* A basic variable that is not clearly inside becomes a limit as soon as an edge moves it. */
static void add_near_limits(Partition *partition, const Edge *edge)
{
    FOR_ENTRIES (e, edge->change) {
        int k = e->index;
        partition->told[k].is_moved = true;
        if (k == edge->variable || partition->guesses[k].stance == STANCE_INSIDE)
            continue;
        Range range = range_of(partition, k);
        double nearer = range_nearer_end(range, partition->rest[k]);
        if (nearer == range.lower)
            add_limit(partition, k, -1);
        if (nearer == range.upper)
            add_limit(partition, k, 1);
    }
}

/* Takes over the step. */
static const Edge *add_edge(Partition *partition, int k, Terms terms, Proposal step, Edges *news)
{
    Edge edge = {.variable = k};
    FOR_TERMS (t, terms)
        sparse_add(&edge.change, t->index, (double)t->value * unit_of(partition, k));
    sparse_sort(&edge.change);
    Range range = range_of(partition, k);
    if (isfinite(range.lower))
        sparse_add(&news->lower, news->edges.count,
                   (range.lower - partition->rest[k]) / unit_of(partition, k));
    if (isfinite(range.upper))
        sparse_add(&news->upper, news->edges.count,
                   (range.upper - partition->rest[k]) / unit_of(partition, k));
    APPEND(news->edges.items, news->edges.count, step);
    partition->told[k].is_edge = true;
    add_near_limits(partition, &edge);
    APPEND(partition->edges, partition->edge_count, edge);
    return &partition->edges[partition->edge_count - 1];
}

/* The room of each new limit, and all entries that the central unit does not have yet. */
static void describe_limits(const Partition *partition, int old_limits, Edges *news)
{
    int old_edges = partition->edge_count - news->edges.count;
    if (partition->limit_count == old_limits && news->edges.count == 0)
        return;
    for (int l = 0; l < partition->limit_count; l++) {
        Limit limit = partition->limits[l];
        double bound = bound_toward(range_of(partition, limit.variable), limit.sign);
        double room = limit.sign * clean_difference(bound, partition->rest[limit.variable]);
        Proposal row = {.cost = l < old_limits ? 0 : room / unit_of(partition, limit.variable)};
        APPEND(news->limits.items, news->limits.count, row);
    }
    for (int e = 0; e < partition->edge_count; e++) {
        FOR_ENTRIES (change, partition->edges[e].change) {
            for (int side = 0; side < 2; side++) {
                int l = partition->told[change->index].limit_of[side] - 1;
                if (l >= 0 && (l >= old_limits || e >= old_edges))
                    sparse_add(&news->limits.items[l].use, e,
                               partition->limits[l].sign * change->value /
                                   unit_of(partition, change->index));
            }
        }
    }
}

static bool can_be_added(const Partition *partition, int k)
{
    return !partition->told[k].is_edge && !basis_holds(partition->basis, k) &&
           !range_is_point(range_of(partition, k));
}

/* An edge inside that moves no resource is the division's own affair, until it pays. */
static void add_candidates(Partition *partition, Stance stance, bool is_far, Edges *news)
{
    for (int k = 0; k < partition->variables; k++) {
        if (partition->guesses[k].stance != stance || !can_be_added(partition, k))
            continue;
        Terms terms = basis_edge(partition->basis, k);
        Proposal step = holding_appraise(&partition->holding, terms, unit_of(partition, k));
        if (step.use.count > 0 || stance != STANCE_INSIDE) {
            const Edge *edge = add_edge(partition, k, terms, step, news);
            for (int direction = -1; is_far && direction <= 1; direction += 2)
                add_first_limit(partition, edge, direction);
        }
        free(terms.items);
    }
}

void partition_begin(Partition *partition, bool is_far, Edges *news)
{
    add_candidates(partition, STANCE_INSIDE, is_far, news);
    news->inside = news->edges.count;
    add_candidates(partition, STANCE_UNCLEAR, is_far, news);
    describe_limits(partition, 0, news);
}

bool partition_accepts(const Partition *partition, const Levels *levels)
{
    return sparse_fits(&levels->levels, partition->edge_count) &&
           sparse_fits(&levels->limit_prices, partition->limit_count);
}

/* The point or the ray of the levels, by variable. The caller frees it. */
static Total *follow_levels(const Partition *partition, const Levels *levels)
{
    Total *x = NEW(Total, partition->variables);
    for (int k = 0; levels->finding != FINDING_RAY && k < partition->variables; k++)
        total_add(&x[k], 1, partition->rest[k]);
    FOR_ENTRIES (level, levels->levels)
        FOR_ENTRIES (e, partition->edges[level->index].change)
            total_add(&x[e->index], e->value, level->value);
    return x;
}

/* Sets the point. A variable that misses its bound by rounding, or by what the master allowed, is
 * put on it. Returns whether no new limit was broken. */
static bool add_broken_limits(Partition *partition, const Levels *levels)
{
    Total *x = follow_levels(partition, levels);
    bool is_ray = levels->finding == FINDING_RAY, holds = true;
    for (int k = 0; k < partition->variables; k++) {
        Range range = is_ray ? range_cone(range_of(partition, k)) : range_of(partition, k);
        double value = total_clean(x[k]), end = range_nearer_end(range, value);
        double miss = value - range_clamp(range, value), speck = TOL_NOISE * x[k].size;
        partition->x[k] = value;
        if (fabs(miss) > speck + (is_ray ? 0 : trifle(partition, k)) &&
            add_limit(partition, k, copysign(1, miss)))
            holds = false;
        else if (miss != 0 || fabs(value - end) <= speck)
            partition->x[k] = end;
    }

    free(x);
    return holds;
}

/* A basic variable that sits on its bound, and that no edge moves, may have any price of the right
 * sign. Keeping the one from the steps spares the many edges that would pay at a price of zero. */
static double kept_rate(const Partition *partition, int k)
{
    const Guess *guess = &partition->guesses[k];
    Range range = range_of(partition, k);
    if (partition->told[k].is_moved || guess->stance != STANCE_ON_BOUND ||
        !basis_holds(partition->basis, k))
        return 0;
    return partition->x[k] == bound_toward(range, -guess->rate) ? guess->rate : 0;
}

/* Each variable's cost at the prices, less the rate that it has as a basic variable on its bound.
 * Those rates go into partition->rate. The caller frees the result. */
static Total *net_costs(Partition *partition, const Levels *levels, const double *v)
{
    const Holding *holding = &partition->holding;
    bool has_costs = levels->finding == FINDING_OPTIMUM;
    for (int k = 0; k < partition->variables; k++)
        partition->rate[k] = has_costs ? kept_rate(partition, k) : 0;
    FOR_ENTRIES (e, levels->limit_prices) {
        Limit limit = partition->limits[e->index];
        partition->rate[limit.variable] +=
            limit.sign * e->value / unit_of(partition, limit.variable);
    }
    Total *net = NEW(Total, partition->variables);
    for (int k = 0; k < partition->variables; k++)
        total_add(&net[k], -1, partition->rate[k]);
    for (int j = 0; j < partition->columns; j++) {
        total_add(&net[j], has_costs, holding->cost[j]);
        FOR_COLUMN (e, holding->program, j)
            if (e->index >= holding->private_rows)
                total_add(&net[j], -e->value, v[e->index - holding->private_rows]);
    }
    return net;
}

static Sum reduced_cost(const Partition *partition, int k, Total net, const long double *y)
{
    if (k >= partition->columns) {
        total_add_fine(&net, y[k - partition->columns]);
        return total_sum(net);
    }
    FOR_COLUMN (e, partition->holding.program, k)
        if (e->index < partition->holding.private_rows)
            total_add_fine(&net, -e->value * y[e->index]);
    return total_sum(net);
}

/* The reduced cost has the noise of all prices. The edge's own terms say whether it really pays. */
static void add_if_paying(Partition *partition, int k, const Total *net, double trifling_gain,
                          Edges *news)
{
    double direction = -copysign(1, partition->rate[k]);
    double way = bound_toward(range_of(partition, k), direction) - partition->rest[k];
    if (way == 0 || fabs(way * partition->rate[k]) <= trifling_gain)
        return;
    Terms terms = basis_edge(partition->basis, k);
    Total slope = {0};
    FOR_TERMS (t, terms) {
        slope.value += direction * t->value * net[t->index].value;
        slope.size += fabs((double)t->value) * net[t->index].size;
    }
    if (slope_pays(total_sum(slope))) {
        Proposal step = holding_appraise(&partition->holding, terms, unit_of(partition, k));
        add_first_limit(partition, add_edge(partition, k, terms, step, news), direction);
    }
    free(terms.items);
}

/* If every variable could gain so much, the division's gap would still count as closed. */
static double trifling_gain_at(const Partition *partition, const Total *net)
{
    double size = 0;
    for (int j = 0; j < partition->columns; j++)
        size += net[j].size * fabs(partition->rest[j]);
    return TOL_CLOSED * size / larger(partition->variables, 1);
}

static void add_paying_edges(Partition *partition, const Levels *levels, const double *v,
                             Edges *news)
{
    Total *net = net_costs(partition, levels, v);
    long double *y = NEW(long double, partition->holding.private_rows);
    basis_solve_prices(partition->basis, net, y);
    double trifling_gain =
        levels->finding == FINDING_OPTIMUM ? trifling_gain_at(partition, net) : 0;
    for (int k = 0; k < partition->variables; k++) {
        if (basis_holds(partition->basis, k))
            continue;
        Sum rate = reduced_cost(partition, k, net[k], y);
        partition->rate[k] = rate.value;
        if (fabs(rate.value) > TOL_SLOPE * rate.size && can_be_added(partition, k))
            add_if_paying(partition, k, net, trifling_gain, news);

        if (fabs(rate.value) <= TOL_TIE * rate.size)
            partition->rate[k] = 0;
    }
    free(net);
    free(y);
}

bool partition_answer(Partition *partition, const Levels *levels, const double *v, Edges *news)
{
    int old_limits = partition->limit_count;
    bool holds = levels->finding != FINDING_NO_PLAN && add_broken_limits(partition, levels);
    if (holds && levels->finding != FINDING_RAY)
        basis_polish(partition->basis, partition->x);
    if (levels->finding == FINDING_OPTIMUM || levels->finding == FINDING_NO_PLAN)
        add_paying_edges(partition, levels, v, news);
    describe_limits(partition, old_limits, news);
    return holds;
}

const double *partition_point(const Partition *partition)
{
    return partition->x;
}

Guess *partition_guess(const Partition *partition)
{
    Guess *guesses = NEW(Guess, partition->variables);
    for (int k = 0; k < partition->variables; k++) {
        guesses[k] =
            guess_from_value(range_of(partition, k), partition->x[k], unit_of(partition, k));
        guesses[k].rate = partition->rate[k];
        guesses[k].weight = 1 / fabs(partition->rate[k] * unit_of(partition, k));
    }
    return guesses;
}

Standpoint partition_standpoint(const Partition *partition)
{
    return (Standpoint){.x = COPY(partition->x, partition->variables),
                        .rate = COPY(partition->rate, partition->variables)};
}
