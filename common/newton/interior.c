/* The life of an Interior, and the order of its moves. */
#include "common/base/memory.h"
#include "common/newton/state.h"

#include <assert.h>

Interior *interior_create(Stake stake)
{
    Interior *interior = NEW(Interior, 1);
    interior->last = MOVE_COUNT;
    standard_form_build(interior, stake);
    interior->point = point_create(interior);
    interior->step = point_create(interior);
    interior->former_step = point_create(interior);
    interior->centring = point_create(interior);
    interior->weight = NEW(double, interior->matrix.column_count);
    for (int j = 0; j < interior->matrix.column_count; j++)
        interior->weight[j] = 1;
    interior->schur = schur_create(&interior->matrix, interior->private_rows);
    return interior;
}

/* Besides the factorisation, a step passes over the matrix some thirty times. */
SchurSize interior_size(const Interior *interior)
{
    SchurSize size = schur_size(interior->schur);
    size.work += 30.0 * (interior->matrix.entry_count + interior->matrix.column_count);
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
        [MOVE_ADVANCE] = 1U << MOVE_START | 1U << MOVE_CORRECT | 1U << MOVE_CENTRE,
        [MOVE_PREDICT] = 1U << MOVE_ADVANCE,
        [MOVE_CORRECT] = 1U << MOVE_PREDICT,
        [MOVE_CENTRE] = 1U << MOVE_CORRECT | 1U << MOVE_CENTRE,
    };
    return kind < MOVE_COUNT && !interior->failed && (follows[kind] >> interior->last & 1) != 0;
}

static bool is_finite(const Response *response)
{
    const Summary *s = &response->summary;
    double sum = s->complementarity + s->by_primal + s->by_dual + s->by_both + s->cost;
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
        [MOVE_PREDICT] = path_predict, [MOVE_CORRECT] = path_correct, [MOVE_CENTRE] = path_centre};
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
    return interior->point.y + interior->private_rows;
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
    program_free(&interior->matrix);
    free(interior->weight);
    free(interior->earlier.pressure);
    free(interior->recent.pressure);
    free(interior->b);
    free(interior->excess);
    free(interior->variable);
    free(interior->sides);
    free(interior);
}
