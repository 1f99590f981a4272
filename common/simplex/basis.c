/* Left-looking elimination (Gilbert and Peierls): each candidate's column is solved with the L so
 * far. If enough of it is left in rows without a pivot, it becomes the next *step* of  B = L U. */
#include "common/simplex/basis.h"

#include "common/base/heap.h"
#include "common/base/memory.h"
#include "common/model/tolerance.h"
#include "common/simplex/tuning.h"

enum { NO_PIVOT = -1, LEFT_OUT = -2 };

typedef struct {
    int variable, row;
    long double pivot;
    Terms lower; /* the multipliers, by row */
    Terms upper; /* the entries above the pivot, by row */
} Step;

struct Basis {
    Crash crash;
    Step *steps;
    int step_count;
    int *step_of; /* [rows] or NO_PIVOT, or LEFT_OUT */
    bool *holds;  /* [variables] */

    /* The vector that is being solved, by row. It is zero between solves. */
    Total *work;
    bool *is_listed;
    int *listed, listed_count; /* the rows that have been touched */
    Heap due;                  /* the steps that it has still to pass */
};

static void add_to_row(Basis *basis, int row, long double amount)
{
    int step = basis->step_of[row];
    if (step == LEFT_OUT)
        return;
    total_add_fine(&basis->work[row], amount);
    if (basis->is_listed[row])
        return;
    basis->is_listed[row] = true;
    basis->listed[basis->listed_count++] = row;
    if (step != NO_PIVOT)
        heap_push(&basis->due, step);
}

static void add_variable(Basis *basis, int k, long double amount)
{
    const Program *program = basis->crash.program;
    if (k >= program->column_count) {
        add_to_row(basis, k - program->column_count, -amount);
        return;
    }
    FOR_COLUMN (e, program, k)
        if (e->index < basis->crash.rows)
            add_to_row(basis, e->index, amount * e->value);
}

static long double without_rounding(Total total)
{
    return total_clean(total) == 0 ? 0 : total.value;
}

static void clear_work(Basis *basis)
{
    for (int at = 0; at < basis->listed_count; at++) {
        basis->work[basis->listed[at]] = (Total){0};
        basis->is_listed[basis->listed[at]] = false;
    }
    basis->listed_count = 0;
}

static void solve_lower(Basis *basis)
{
    while (basis->due.count > 0) {
        const Step *step = &basis->steps[heap_pop(&basis->due)];
        long double value = without_rounding(basis->work[step->row]);
        if (value != 0)
            FOR_TERMS (t, step->lower)
                add_to_row(basis, t->index, -value * t->value);
    }
}

/* After solve_lower: the solution, by variable. The heap gives its least first, so the steps go in
 * with a minus. */
static Terms solve_upper(Basis *basis)
{
    for (int at = 0; at < basis->listed_count; at++)
        heap_push(&basis->due, -basis->step_of[basis->listed[at]]);
    Terms solution = {0};
    while (basis->due.count > 0) {
        const Step *step = &basis->steps[-heap_pop(&basis->due)];
        long double value = without_rounding(basis->work[step->row]) / step->pivot;
        if (value == 0)
            continue;
        APPEND(solution.items, solution.count, (Term){step->variable, value});
        FOR_TERMS (t, step->upper) {
            if (!basis->is_listed[t->index]) {
                basis->is_listed[t->index] = true;
                basis->listed[basis->listed_count++] = t->index;
                heap_push(&basis->due, -basis->step_of[t->index]);
            }
            total_add_fine(&basis->work[t->index], -value * t->value);
        }
    }
    clear_work(basis);
    return solution;
}

static double natural_size(const Basis *basis, int row)
{
    double unit = basis->crash.unit[basis->crash.program->column_count + row];
    return fabs(total_clean(basis->work[row])) / unit;
}

/* The row for the pivot of the solved column, or NO_PIVOT if that is dependent. */
static int choose_pivot(const Basis *basis, const int *entries_to_come)
{
    double whole = 0, left = 0;
    for (int at = 0; at < basis->listed_count; at++) {
        int row = basis->listed[at];
        whole = larger(whole, natural_size(basis, row));
        if (basis->step_of[row] == NO_PIVOT)
            left = larger(left, natural_size(basis, row));
    }
    if (left <= basis->crash.independence * whole)
        return NO_PIVOT;
    int best = NO_PIVOT;
    for (int at = 0; at < basis->listed_count; at++) {
        int row = basis->listed[at];
        if (basis->step_of[row] != NO_PIVOT || natural_size(basis, row) < PIVOT_THRESHOLD * left)
            continue;
        if (best == NO_PIVOT || entries_to_come[row] < entries_to_come[best])
            best = row;
    }
    return best;
}

static void add_step(Basis *basis, int k, int pivot_row)
{
    Step step = {.variable = k, .row = pivot_row, .pivot = basis->work[pivot_row].value};
    for (int at = 0; at < basis->listed_count; at++) {
        int row = basis->listed[at];
        long double value = without_rounding(basis->work[row]);
        if (value == 0 || row == pivot_row)
            continue;
        if (basis->step_of[row] == NO_PIVOT)
            APPEND(step.lower.items, step.lower.count, (Term){row, value / step.pivot});
        else
            APPEND(step.upper.items, step.upper.count, (Term){row, value});
    }
    basis->step_of[pivot_row] = basis->step_count;
    basis->steps[basis->step_count++] = step;
    basis->holds[k] = true;
}

static void count_entries(const Crash *crash, int k, int change, int *count)
{
    if (k < crash->program->column_count)
        FOR_COLUMN (e, crash->program, k)
            if (e->index < crash->rows)
                count[e->index] += change;
}

static void try_variable(Basis *basis, int k, const int *entries_to_come)
{
    add_variable(basis, k, 1);
    solve_lower(basis);
    int row = choose_pivot(basis, entries_to_come);
    if (row != NO_PIVOT)
        add_step(basis, k, row);
    clear_work(basis);
}

static int compare_preferences(const void *one, const void *other)
{
    const Preference *a = one, *b = other;
    if (a->tier != b->tier)
        return a->tier - b->tier;
    if (a->rank != b->rank)
        return a->rank < b->rank ? -1 : 1;
    return a->variable - b->variable;
}

Basis *basis_choose(Crash crash, Preference *preferences, int count)
{
    int n = crash.program->column_count, m = crash.rows, wanted = 0;
    Basis *basis = NEW(Basis, 1);
    *basis = (Basis){.crash = crash,
                     .steps = NEW(Step, m),
                     .step_of = NEW(int, m),
                     .holds = NEW(bool, n + m),
                     .work = NEW(Total, m),
                     .is_listed = NEW(bool, m),
                     .listed = NEW(int, m),
                     .due = heap_create(m)};
    for (int i = 0; i < m; i++) {
        basis->holds[n + i] = range_is_free(crash.range[n + i]);
        basis->step_of[i] = basis->holds[n + i] ? LEFT_OUT : NO_PIVOT;
        wanted += !basis->holds[n + i];
    }
    if (count > 0)
        qsort(preferences, (size_t)count, sizeof *preferences, compare_preferences);
    int *entries_to_come = NEW(int, m);
    for (int at = 0; at < count; at++)
        count_entries(&crash, preferences[at].variable, 1, entries_to_come);
    for (int at = 0; at < count && basis->step_count < wanted; at++) {
        count_entries(&crash, preferences[at].variable, -1, entries_to_come);
        try_variable(basis, preferences[at].variable, entries_to_come);
    }
    for (int i = 0; i < m; i++)
        if (basis->step_of[i] == NO_PIVOT)
            try_variable(basis, n + i, entries_to_come);
    free(entries_to_come);
    return basis;
}

bool basis_holds(const Basis *basis, int k)
{
    return basis->holds[k];
}

/* What cancels in two stages leaves specks of the finer arithmetic's own rounding. They are far
 * below the last digit of the largest term, and would upset the scaling of whoever reads them. */
static Terms without_specks(const Basis *basis, Terms terms)
{
    const double *unit = basis->crash.unit;
    double largest = 0;
    FOR_TERMS (t, terms)
        largest = larger(largest, fabs((double)t->value) / unit[t->index]);
    Terms kept = {.items = terms.items};
    FOR_TERMS (t, terms)
        if (fabs((double)t->value) > DBL_EPSILON / 8 * largest * unit[t->index])
            kept.items[kept.count++] = *t;
    return kept;
}

Terms basis_edge(Basis *basis, int k)
{
    add_variable(basis, k, -1);
    solve_lower(basis);
    Terms edge = without_specks(basis, solve_upper(basis));
    edge.items = memory_resize(edge.items, (size_t)edge.count + 1, sizeof *edge.items);
    edge.items[edge.count++] = (Term){k, 1};
    return edge;
}

/* A second pass takes up what the first has dropped as rounding, and then enlarged. */
void basis_mend_rows(Basis *basis, double *x)
{
    for (int pass = 0; pass < 2; pass++) {
        for (int k = 0; k < basis->crash.program->column_count + basis->crash.rows; k++)
            if (x[k] != 0)
                add_variable(basis, k, -x[k]);
        solve_lower(basis);
        Terms change = without_specks(basis, solve_upper(basis));
        FOR_TERMS (t, change)
            x[t->index] = clean_difference(x[t->index], (double)-t->value);
        free(change.items);
    }
}

/* A row's miss is made its only term, so that it no longer counts as rounding. A miss that no check
 * minds is left alone, since the basis may enlarge it by many digits. */
void basis_polish(Basis *basis, double *x)
{
    for (int k = 0; k < basis->crash.program->column_count + basis->crash.rows; k++)
        if (x[k] != 0)
            add_variable(basis, k, -x[k]);
    for (int at = 0; at < basis->listed_count; at++) {
        Total *miss = &basis->work[basis->listed[at]];
        if (fabsl(miss->value) < TOL_FEASIBLE / 2)
            miss->value = 0;
        miss->size = fabs((double)miss->value);
    }
    solve_lower(basis);
    Terms change = solve_upper(basis);
    FOR_TERMS (t, change) {
        Range range = basis->crash.range[t->index];
        if (x[t->index] != 0 && x[t->index] > range.lower && x[t->index] < range.upper)
            x[t->index] = range_clamp(range, (double)(x[t->index] + t->value));
    }
    free(change.items);
}

/* value - terms y */
static long double less_product(Total value, Terms terms, const long double *y)
{
    FOR_TERMS (t, terms)
        total_add_fine(&value, -t->value * y[t->index]);
    return without_rounding(value);
}

/* y B = cost is  (y L) U = cost. */
void basis_solve_prices(const Basis *basis, const Total *cost, long double *y)
{
    for (int i = 0; i < basis->crash.rows; i++)
        y[i] = 0;
    for (int s = 0; s < basis->step_count; s++) {
        const Step *step = &basis->steps[s];
        y[step->row] = less_product(cost[step->variable], step->upper, y) / step->pivot;
    }
    for (int s = basis->step_count - 1; s >= 0; s--) {
        const Step *step = &basis->steps[s];
        Total value = {y[step->row], fabs((double)y[step->row])};
        y[step->row] = less_product(value, step->lower, y);
    }
}

void basis_free(Basis *basis)
{
    if (!basis)
        return;
    for (int s = 0; s < basis->step_count; s++) {
        free(basis->steps[s].lower.items);
        free(basis->steps[s].upper.items);
    }
    free(basis->steps);
    free(basis->step_of);
    free(basis->holds);
    free(basis->work);
    free(basis->is_listed);
    free(basis->listed);
    free(basis->due.items);
    free(basis);
}
