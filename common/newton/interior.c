/* The life of an Interior, and the order of its moves. */
#include "common/base/memory.h"
#include "common/newton/state.h"
#include "common/newton/tuning.h"

#include <assert.h>

static void list_sides(Interior *interior)
{
    for (int j = 0; j < interior->form.matrix.column_count; j++) {
        Range range = interior->form.matrix.columns[j].range;
        if (isfinite(range.lower))
            APPEND(interior->sides, interior->side_count, (Side){.column = j, .sign = 1});
        if (isfinite(range.upper))
            APPEND(interior->sides, interior->side_count, (Side){.column = j, .sign = -1});
    }
}

Interior *interior_create(Stake stake)
{
    Interior *interior = NEW(Interior, 1);
    interior->last = MOVE_COUNT;
    interior->form = standard_form_create(stake, LONGEST_COLUMN);
    list_sides(interior);
    interior->point = point_create(interior);
    interior->step = point_create(interior);
    interior->former_step = point_create(interior);
    interior->centring = point_create(interior);
    interior->weight = NEW(double, interior->form.matrix.column_count);
    for (int j = 0; j < interior->form.matrix.column_count; j++)
        interior->weight[j] = 1;
    interior->schur = schur_create(&interior->form.matrix, interior->form.private_rows);
    return interior;
}

/* Besides the factorisation, a step passes over the matrix some thirty times. */
SchurSize interior_size(const Interior *interior)
{
    SchurSize size = schur_size(interior->schur);
    size.work += 30.0 * (interior->form.matrix.entry_count + interior->form.matrix.column_count);
    return size;
}

bool interior_has_point(const Interior *interior)
{
    return interior->recent.pressure != NULL;
}

bool interior_expects(const Interior *interior, MoveKind kind)
{
    static const unsigned follows[MOVE_COUNT] = {
        [MOVE_WEIGH] = 1U << MOVE_COUNT,
        [MOVE_START] = 1U << MOVE_WEIGH,
        [MOVE_ADVANCE] =
            1U << MOVE_START | 1U << MOVE_CORRECT | 1U << MOVE_CENTRE | 1U << MOVE_ARRIVE,
        [MOVE_PREDICT] = 1U << MOVE_ADVANCE,
        [MOVE_CORRECT] = 1U << MOVE_PREDICT,
        [MOVE_CENTRE] = 1U << MOVE_CORRECT | 1U << MOVE_CENTRE,
        [MOVE_ARRIVE] = 1U << MOVE_CORRECT | 1U << MOVE_CENTRE,
    };
    return kind < MOVE_COUNT && !interior->failed && (follows[kind] >> interior->last & 1) != 0;
}

static bool is_finite(const Response *response)
{
    const Summary *s = &response->summary;
    double sum = s->complementarity + s->by_primal + s->by_dual + s->by_both + s->cost + s->error;
    sum += s->blocking.primal + s->blocking.dual + s->shortfall.primal + s->shortfall.dual;
    FOR_ENTRIES (e, response->demand)
        sum += e->value;
    FOR_ENTRIES (e, response->pull)
        sum += e->value;
    return isfinite(sum);
}

Response interior_move(Interior *interior, const Move *move)
{
    static void (*const moves[MOVE_COUNT])(Interior *, const Move *, Response *) = {
        [MOVE_WEIGH] = start_weigh,    [MOVE_START] = start_place,    [MOVE_ADVANCE] = path_advance,
        [MOVE_PREDICT] = path_predict, [MOVE_CORRECT] = path_correct, [MOVE_CENTRE] = path_centre,
        [MOVE_ARRIVE] = path_arrive};
    assert(interior_expects(interior, (MoveKind)move->kind));
    Response response = {0};
    moves[move->kind](interior, move, &response);
    interior->last = (MoveKind)move->kind;
    if (response.failed || !is_finite(&response)) {
        response_free(&response);
        response.failed = interior->failed = true;
    }
    return response;
}

const double *interior_prices(const Interior *interior)
{
    return interior->point.y + interior->form.private_rows;
}

void interior_free(Interior *interior)
{
    if (!interior)
        return;
    schur_free(interior->schur);
    point_free(&interior->point);
    point_free(&interior->step);
    point_free(&interior->former_step);
    point_free(&interior->centring);
    standard_form_free(&interior->form);
    free(interior->weight);
    free(interior->earlier.pressure);
    free(interior->recent.pressure);
    free(interior->excess);
    free(interior->sides);
    free(interior);
}
