/* Products with the standard form's matrix, which all moves use. */
#include "common/base/memory.h"
#include "common/newton/state.h"

Point point_create(const Interior *interior)
{
    return (Point){NEW(double, interior->form.matrix.column_count),
                   NEW(double, interior->form.matrix.row_count)};
}

void point_clear(const Interior *interior, Point *point)
{
    memset(point->x, 0, (size_t)interior->form.matrix.column_count * sizeof(double));
    memset(point->y, 0, (size_t)interior->form.matrix.row_count * sizeof(double));
}

void point_add(const Interior *interior, Point *point, double factor, const Point *step)
{
    for (int j = 0; j < interior->form.matrix.column_count; j++)
        point->x[j] += factor * step->x[j];
    for (int i = 0; i < interior->form.matrix.row_count; i++)
        point->y[i] += factor * step->y[i];
}

void point_free(Point *point)
{
    free(point->x);
    free(point->y);
    *point = (Point){0};
}

double reduced_cost_at(const Interior *interior, int j)
{
    long double rate = interior->form.matrix.columns[j].cost;
    FOR_COLUMN (e, &interior->form.matrix, j)
        rate -= (long double)e->value * interior->point.y[e->index];
    return (double)rate;
}

Total *row_excess_at(const Interior *interior, const double *x)
{
    Total *excess = NEW(Total, interior->form.matrix.row_count);
    program_activities(&interior->form.matrix, 0, x, excess);
    for (int i = 0; i < interior->form.matrix.row_count; i++) {
        excess[i].value -= interior->form.b[i].value;
        excess[i].size += interior->form.b[i].size;
    }
    return excess;
}

Sparse use_after(const Interior *interior, const Total *excess, const double *dx)
{
    int first = interior->form.private_rows, count = interior->form.matrix.row_count - first;
    double *use = NEW(double, count);
    for (int i = 0; excess && i < count; i++)
        use[i] = (double)excess[first + i].value;
    for (int j = 0; dx && j < interior->form.matrix.column_count; j++)
        FOR_COLUMN (e, &interior->form.matrix, j)
            if (e->index >= first)
                use[e->index - first] += e->value * dx[j];
    Sparse vector = sparse_from_dense(use, count);
    free(use);
    return vector;
}

/* Adds dy[rows] to the direction's prices, and D [A; C]' dy to its plan. */
static void add_prices(const Interior *interior, const double *dy, Point *step)
{
    const Program *matrix = &interior->form.matrix;
    for (int i = 0; i < matrix->row_count; i++)
        step->y[i] += dy[i];
    for (int j = 0; j < matrix->column_count; j++) {
        double gain = 0;
        FOR_COLUMN (e, matrix, j)
            gain += e->value * dy[e->index];
        step->x[j] += interior->weight[j] * gain;
    }
}

void restore_rows(const Interior *interior, const Total *excess, Point *step)
{
    if (interior->form.private_rows == 0)
        return;
    const Program *matrix = &interior->form.matrix;
    double *dy = NEW(double, matrix->row_count);
    for (int i = 0; excess && i < interior->form.private_rows; i++)
        dy[i] = (double)-excess[i].value;
    for (int j = 0; j < matrix->column_count; j++) {
        if (step->x[j] == 0)
            continue;
        FOR_COLUMN (e, matrix, j)
            if (e->index < interior->form.private_rows)
                dy[e->index] -= e->value * step->x[j];
    }
    schur_solve(interior->schur, dy);
    add_prices(interior, dy, step);
    free(dy);
}

/* Mending older errors here too would change the use by more than the central unit expects. */
void answer_prices(const Interior *interior, const Sparse *dv, Point *step)
{
    double *dy = NEW(double, interior->form.matrix.row_count);
    sparse_scatter(dv, dy + interior->form.private_rows);
    Point answer = point_create(interior);
    add_prices(interior, dy, &answer);
    restore_rows(interior, NULL, &answer);
    point_add(interior, step, 1, &answer);
    point_free(&answer);
    free(dy);
}
