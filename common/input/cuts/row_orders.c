#include "common/input/cuts/row_orders.h"

#include "common/base/memory.h"

/* So many of the largest families are each tried as the shared rows. */
enum { MOST_FAMILIES = 6 };

/* A row's family is its name up to the first digit or bracket. */
typedef struct {
    int count;
    int *of_row;     /* by place in pattern->rows */
    double *rows;    /* [count] how many each has */
    double *entries; /* [count] */
} Families;

static Families find_families(const Pattern *pattern, const Names *row_names)
{
    int most = pattern->row_count;
    Families families = {0, NEW(int, most), NEW(double, most), NEW(double, most)};
    Names stems = {0};
    for (int k = 0; k < pattern->row_count; k++) {
        const char *name = names_get(row_names, pattern->rows[k]);
        Word stem = {name, (int)strcspn(name, "0123456789[(<")};
        int family = names_find(&stems, stem);
        if (family < 0)
            family = names_add(&stems, stem);
        families.of_row[k] = family;
        families.rows[family]++;
        families.entries[family] += pattern_length(pattern, pattern->rows[k]);
    }
    families.count = stems.count;
    names_free(&stems);
    return families;
}

/* The family with the most entries is number 0. */
static int nth_largest(const Families *families, int n)
{
    Sparse sizes = sparse_from_dense(families->entries, families->count);
    sparse_rank(&sizes);
    int family = sizes.entries[n].index;
    sparse_free(&sizes);
    return family;
}

/* Each row's priority: the higher, the earlier it is taken. Empty if there is no such way. */
static Sparse prioritise_by_family(const Pattern *pattern, const Names *row_names, int way)
{
    Families families = find_families(pattern, row_names);
    int n = way - WAY_ONE_FAMILY_LAST;
    bool exists = families.count > 1 && n < families.count && n < MOST_FAMILIES;
    int last = exists && n >= 0 ? nth_largest(&families, n) : -1;
    Sparse priorities = {0};
    for (int k = 0; exists && k < pattern->row_count; k++) {
        int family = families.of_row[k];
        double priority = -families.entries[family] / families.rows[family];
        if (way == WAY_NUMEROUS_FAMILIES)
            priority = families.rows[family];
        if (family == last)
            priority = -INFINITY;
        sparse_add(&priorities, pattern->rows[k], priority);
    }
    free(families.of_row);
    free(families.rows);
    free(families.entries);
    return priorities;
}

static Sparse prioritise_plainly(const Pattern *pattern, int way)
{
    Sparse priorities = {0};
    for (int k = 0; k < pattern->row_count; k++) {
        int row = pattern->rows[k];
        const int by_way[PLAIN_WAYS] = {
            [WAY_SHORTEST] = -k, [WAY_FORWARD] = -row, [WAY_BACKWARD] = row};
        sparse_add(&priorities, row, by_way[way]);
    }
    return priorities;
}

int *order_rows(const Pattern *pattern, const Names *row_names, int way)
{
    Sparse priorities = way < PLAIN_WAYS ? prioritise_plainly(pattern, way)
                                         : prioritise_by_family(pattern, row_names, way);
    if (priorities.count == 0)
        return NULL;
    sparse_rank(&priorities);
    int *rows = NEW(int, priorities.count);
    for (int k = 0; k < priorities.count; k++)
        rows[k] = priorities.entries[k].index;
    sparse_free(&priorities);
    return rows;
}

/* Each row gets a column of its own, so that none is left empty. */
Program without_long_columns(const Pattern *pattern, int longest)
{
    const Program *program = pattern->program;
    Program rest = {0};
    for (int i = 0; i < program->row_count; i++)
        program_add_row(&rest, program->rows[i]);
    for (int j = 0; j < program->column_count; j++) {
        if (program_column(program, j).count > longest)
            continue;
        program_add_column(&rest, 0, RANGE_FREE);
        FOR_COLUMN (e, program, j)
            program_put(&rest, e->index, e->value);
    }
    for (int k = 0; k < pattern->row_count; k++) {
        program_add_column(&rest, 0, RANGE_FREE);
        program_put(&rest, pattern->rows[k], 1);
    }
    return rest;
}

int longest_ordinary_column(const Program *program)
{
    enum { MOST_LINKING = 200, GAP = 3 };
    Sparse lengths = {0};
    for (int j = 0; j < program->column_count; j++)
        if (program_column(program, j).count >= 2 * GAP)
            sparse_add(&lengths, j, program_column(program, j).count);
    sparse_add(&lengths, program->column_count, 2 * GAP - 1);
    sparse_rank(&lengths);
    int longest = 0;
    for (int k = 1; k < lengths.count && k <= MOST_LINKING && k <= program->column_count / 10; k++)
        if (lengths.entries[k - 1].value >= GAP * lengths.entries[k].value)
            longest = (int)lengths.entries[k].value;
    sparse_free(&lengths);
    return longest;
}
