/* L_j, from the optimal face. The point lies inside the face, so the plan can move in any direction
 * dx on the face's columns with A dx = 0, and L_j is all their uses C dx. Random directions span
 * it, so they are drawn until one adds nothing. */
#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/model/scale.h"
#include "common/newton/state.h"

/* The largest use of each resource by one natural unit of a column on the face. */
static void measure_resources(const Interior *interior, double *unit)
{
    int first = interior->private_rows, count = interior->matrix.row_count - first;
    memset(unit, 0, (size_t)count * sizeof *unit);
    for (int j = 0; j < interior->matrix.column_count; j++)
        FOR_COLUMN (e, &interior->matrix, j)
            if (e->index >= first && interior->face.weight[j] != 0)
                unit[e->index - first] = larger(unit[e->index - first], fabs(e->value));
    for (int i = 0; i < count; i++)
        unit[i] = unit[i] > 0 ? scale_power_of_two(unit[i]) : 1;
}

static void draw_direction(const Interior *interior, Random *random, Point *step)
{
    for (int j = 0; j < interior->matrix.column_count; j++)
        step->x[j] = sqrt(interior->face.weight[j]) * random_real(random, -1, 1);
    for (int pass = 0; pass < 2; pass++)
        restore_rows(interior, &interior->face, NULL, step);
}

Span interior_moves(const Interior *interior, double *unit)
{
    Span moves = {.length = interior->matrix.row_count - interior->private_rows};
    measure_resources(interior, unit);
    Random random = {1};
    Point step = point_create(interior);
    double *direction = NEW(double, moves.length);
    for (bool found = true; found;) {
        draw_direction(interior, &random, &step);
        Sparse use = use_after(interior, NULL, step.x);
        memset(direction, 0, (size_t)moves.length * sizeof *direction);
        FOR_ENTRIES (e, use)
            if (fabs(e->value) > TOL_CLOSED * unit[e->index])
                direction[e->index] = e->value / unit[e->index];
        sparse_free(&use);
        found = span_add(&moves, direction, TOL_MOVE);
    }
    free(direction);
    point_free(&step);
    return moves;
}
