/* What both searches use. */
#include "common/cuts/search.h"

#include "common/memory.h"

/* So many of the largest families are each tried as the shared rows. */
enum { MOST_FAMILIES = 6 };

/* A row's family is its name up to the first digit or bracket. The caller frees both arrays. */
static int *find_families(const Pattern *pattern, const Names *row_names, Sum **lengths, int *count)
{
    Names stems = {0};
    int *family = NEW(int, pattern->row_count);
    GROW(*lengths, *count);
    for (int k = 0; k < pattern->row_count; k++) {
        const char *name = names_get(row_names, pattern->rows[k]);
        Word stem = {name, (int)strcspn(name, "0123456789[(<")};
        if ((family[k] = names_find(&stems, stem)) < 0) {
            family[k] = names_add(&stems, stem);
            APPEND(*lengths, *count, (Sum){0, 0});
        }
        (*lengths)[family[k]].value += pattern_length(pattern, pattern->rows[k]);
        (*lengths)[family[k]].size++;
    }
    names_free(&stems);
    return family;
}

/* Families go by their falling number of rows if `last` is -2, and else by their mean length. From
 * 0 on, the family that is so many places from the largest goes after all. */
static Sparse rank_by_family(const Pattern *pattern, const Names *row_names, int last)
{
    Sum *lengths = NULL;
    int count = 0, *family = find_families(pattern, row_names, &lengths, &count);
    Sparse sizes = {0}, places = {0};
    for (int f = 0; f < count; f++)
        sparse_add(&sizes, f, lengths[f].value);
    sparse_rank(&sizes);
    for (int k = 0; count > 1 && last < count && k < pattern->row_count; k++) {
        bool after = last >= 0 && family[k] == sizes.entries[last].index;
        Sum own = lengths[family[k]];
        sparse_add(&places, pattern->rows[k],
                   after        ? -INFINITY
                   : last == -2 ? own.size
                                : -own.value / own.size);
    }
    sparse_free(&sizes);
    free(lengths);
    free(family);
    return places;
}

/* Shared rows are mostly the long ones, those that a modeller wrote first or last, or a family. */
int *order_rows(const Pattern *pattern, const Names *row_names, int way)
{
    Sparse places = {0};
    if (way >= PLAIN_WAYS && way < PLAIN_WAYS + 2 + MOST_FAMILIES)
        places = rank_by_family(pattern, row_names, way - PLAIN_WAYS - 2);
    for (int k = 0; way < PLAIN_WAYS && k < pattern->row_count; k++)
        sparse_add(&places, pattern->rows[k],
                   way == 0   ? -k
                   : way == 1 ? -pattern->rows[k]
                              : pattern->rows[k]);
    if (places.count == 0)
        return NULL;
    sparse_rank(&places);
    int *rows = NEW(int, places.count);
    for (int k = 0; k < places.count; k++)
        rows[k] = places.entries[k].index;
    sparse_free(&places);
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
