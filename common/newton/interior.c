/* Between a party's own program and the standard form. */
#include "common/base/memory.h"
#include "common/newton/state.h"

/* A range that is only rounding wide has no inside to speak of. */
static bool is_fixed(Range range, double unit)
{
    return range.upper - range.lower <= TOL_CLOSED * (unit + range_size(range));
}

static double row_unit(const Interior *interior, int row)
{
    return row < interior->private_rows ? interior->unit[interior->given_columns + row] : 1;
}

/* The variable's entries are in the program's units. */
static void add_variable(Interior *interior, int k, double cost, Range range, Sparse entries)
{
    if (is_fixed(range, interior->unit[k])) {
        FOR_ENTRIES (e, entries)
            total_add(&interior->b[e->index], -e->value / row_unit(interior, e->index),
                      range.lower);
        return;
    }
    double unit = interior->unit[k];
    int j = program_add_column(&interior->matrix, cost * unit,
                               (Range){range.lower / unit, range.upper / unit});
    FOR_ENTRIES (e, entries)
        program_put(&interior->matrix, e->index, e->value * unit / row_unit(interior, e->index));
    interior->variable[j] = k;
    if (isfinite(range.lower))
        APPEND(interior->sides, interior->side_count, (Side){j, 1});
    if (isfinite(range.upper))
        APPEND(interior->sides, interior->side_count, (Side){j, -1});
}

static Range sought_range(const Interior *interior, int k, Range range)
{
    if (interior->sought != SOUGHT_RAY)
        return range;
    Range box = {-interior->unit[k], interior->unit[k]};
    return k < interior->given_columns ? range_meet(range_cone(range), box) : range_cone(range);
}

Interior *interior_create(const Program *program, int private_rows, const Range *ranges,
                          const double *cost, double *unit, Sought sought)
{
    int n = program->column_count, m = program->row_count;
    Interior *interior = NEW(Interior, 1);
    *interior = (Interior){.private_rows = private_rows,
                           .sought = sought,
                           .b = NEW(Total, m),
                           .variable = NEW(int, n + m),
                           .unit = unit,
                           .fixed = NEW(double, n),
                           .given_columns = n,
                           .last = MOVE_COUNT};
    for (int i = 0; i < m; i++)
        program_add_row(&interior->matrix, RANGE_FREE);
    for (int j = 0; j < n; j++) {
        Range range = sought_range(interior, j, ranges[j]);
        add_variable(interior, j, sought == SOUGHT_PLAN ? 0 : cost[j], range,
                     program_column(program, j));
        interior->fixed[j] = range.lower;
    }
    for (int i = 0; i < m; i++)
        add_variable(interior, n + i, 0, sought_range(interior, n + i, ranges[n + i]),
                     (Sparse){1, &(Entry){i, -1}});
    interior->point = point_create(interior);
    interior->step = point_create(interior);
    interior->centring = point_create(interior);
    interior->path.weight = NEW(double, interior->matrix.column_count);
    for (int j = 0; j < interior->matrix.column_count; j++)
        interior->path.weight[j] = 1;
    interior->path.schur = schur_create(&interior->matrix, private_rows, interior->path.weight);
    return interior;
}

/* Besides the factorisation, a step passes over the matrix some thirty times. */
SchurSize interior_size(const Interior *interior)
{
    SchurSize size = schur_size(interior->path.schur);
    size.work += 30.0 * (interior->matrix.entry_count + interior->matrix.column_count);
    return size;
}

Sought interior_sought(const Interior *interior)
{
    return interior->sought;
}

bool interior_is_fitted(const Interior *interior)
{
    return interior->last == MOVE_FIT || interior->last == MOVE_BALANCE;
}

bool interior_expects(const Interior *interior, MoveKind kind)
{
    static const unsigned follows[MOVE_COUNT] = {
        [MOVE_WEIGH] = 1U << MOVE_COUNT,
        [MOVE_START] = 1U << MOVE_WEIGH,
        [MOVE_ADVANCE] = 1U << MOVE_START | 1U << MOVE_CORRECT | 1U << MOVE_SETTLE |
                         1U << MOVE_FIT | 1U << MOVE_BALANCE,
        [MOVE_PREDICT] = 1U << MOVE_ADVANCE,
        [MOVE_CORRECT] = 1U << MOVE_PREDICT,
        [MOVE_SETTLE] = 1U << MOVE_CORRECT,
        [MOVE_FIT] = 1U << MOVE_SETTLE | 1U << MOVE_FIT,
        [MOVE_BALANCE] = 1U << MOVE_FIT,
    };
    return (follows[kind] >> interior->last & 1) != 0;
}

static bool is_finite(const Response *response)
{
    const Summary *s = &response->summary;
    double sum = s->gap + s->by_primal + s->by_dual + s->by_both + s->cost + s->primal + s->dual;
    FOR_ENTRIES (e, response->demand)
        sum += e->value;
    FOR_ENTRIES (e, response->pull)
        sum += e->value;
    return isfinite(sum);
}

Response interior_move(Interior *interior, const Move *move)
{
    static void (*const moves[MOVE_COUNT])(Interior *, const Move *, Response *) = {
        [MOVE_WEIGH] = projection_weigh, [MOVE_START] = projection_start,
        [MOVE_ADVANCE] = path_advance,   [MOVE_PREDICT] = path_predict,
        [MOVE_CORRECT] = path_correct,   [MOVE_SETTLE] = projection_settle,
        [MOVE_FIT] = projection_fit,     [MOVE_BALANCE] = projection_balance};
    if (move->kind == MOVE_ADVANCE) {
        metric_free(&interior->face);
        point_free(&interior->fitted);
    }
    Response response = {0};
    moves[move->kind](interior, move, &response);
    interior->last = (MoveKind)move->kind;
    if (response.failed || !is_finite(&response)) {
        response_free(&response);
        response.failed = true;
    }
    return response;
}

/* Where the exact value is zero or a bound, a fit leaves a speck. */
static double without_speck(Range range, double value, double speck)
{
    double places[] = {range.lower, range.upper, 0};
    for (int k = 0; k < LENGTH(places); k++)
        if (fabs(value - places[k]) <= speck)
            return range_clamp(range, places[k]);
    return range_clamp(range, value);
}

void interior_plan(const Interior *interior, double speck, double *x)
{
    memcpy(x, interior->fixed, (size_t)interior->given_columns * sizeof *x);
    for (int j = 0; j < interior->matrix.column_count; j++) {
        int k = interior->variable[j];
        double value =
            without_speck(interior->matrix.columns[j].range, latest_point(interior)->x[j], speck);
        if (k < interior->given_columns)
            x[k] = value * interior->unit[k];
    }
}

const double *interior_prices(const Interior *interior)
{
    return latest_point(interior)->y + interior->private_rows;
}

void interior_narrow(const Interior *interior, Range *ranges)
{
    for (int j = 0; interior->fitted.x && j < interior->matrix.column_count; j++) {
        int k = interior->variable[j];
        double bound = interior->fitted.x[j] * interior->unit[k];
        if (interior->face.weight[j] == 0)
            ranges[k] = (Range){bound, bound};
    }
}

void interior_free(Interior *interior)
{
    if (!interior)
        return;
    metric_free(&interior->path);
    metric_free(&interior->face);
    point_free(&interior->point);
    point_free(&interior->step);
    point_free(&interior->centring);
    point_free(&interior->fitted);
    program_free(&interior->matrix);
    free(interior->b);
    free(interior->excess);
    free(interior->variable);
    free(interior->unit);
    free(interior->fixed);
    free(interior->sides);
    free(interior);
}
