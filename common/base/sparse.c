#include "common/base/sparse.h"

#include "common/base/memory.h"
#include "common/base/sum.h"

void sparse_add(Sparse *vector, int index, double value)
{
    APPEND(vector->entries, vector->count, (Entry){index, value});
}

Sparse sparse_from_dense(const double *dense, int length)
{
    Sparse vector = {0};
    for (int i = 0; i < length; i++)
        if (dense[i] != 0)
            sparse_add(&vector, i, dense[i]);
    return vector;
}

Sparse sparse_from_totals(const Total *totals, int length)
{
    Sparse vector = {0};
    for (int i = 0; i < length; i++)
        if (total_clean(totals[i]) != 0)
            sparse_add(&vector, i, (double)totals[i].value);
    return vector;
}

Sparse sparse_copy(const Sparse *vector)
{
    Sparse copy = {0};
    FOR_ENTRIES (e, *vector)
        sparse_add(&copy, e->index, e->value);
    return copy;
}

Sparse sparse_merge(const Sparse *a, const Sparse *b)
{
    Sparse both = {0};
    for (int i = 0, k = 0; i < a->count || k < b->count;) {
        bool from_a = k == b->count || (i < a->count && a->entries[i].index < b->entries[k].index);
        Entry entry = from_a ? a->entries[i++] : b->entries[k++];
        i += !from_a && i < a->count && a->entries[i].index == entry.index;
        sparse_add(&both, entry.index, entry.value);
    }
    return both;
}

Sparse sparse_difference(const Sparse *a, const Sparse *b)
{
    Sparse difference = {0};
    for (int i = 0, k = 0; i < a->count || k < b->count;) {
        bool in_a = k == b->count || (i < a->count && a->entries[i].index <= b->entries[k].index);
        bool in_b = i == a->count || (k < b->count && b->entries[k].index <= a->entries[i].index);
        int index = in_a ? a->entries[i].index : b->entries[k].index;
        double left = in_a ? a->entries[i++].value : 0;
        double right = in_b ? b->entries[k++].value : 0;
        double value = clean_difference(left, right);
        if (value != 0)
            sparse_add(&difference, index, value);
    }
    return difference;
}

void sparse_scatter(const Sparse *vector, double *dense)
{
    FOR_ENTRIES (e, *vector)
        dense[e->index] = e->value;
}

static int by_index(const void *a, const void *b)
{
    return ((const Entry *)a)->index - ((const Entry *)b)->index;
}

double sparse_at(const Sparse *vector, int index)
{
    if (vector->count == 0)
        return 0;
    Entry key = {.index = index};
    const Entry *found =
        bsearch(&key, vector->entries, (size_t)vector->count, sizeof key, by_index);
    return found ? found->value : 0;
}

bool sparse_fits(const Sparse *vector, int length)
{
    return vector->count == 0 || vector->entries[vector->count - 1].index < length;
}

void sparse_sort(Sparse *vector)
{
    if (vector->count > 1)
        qsort(vector->entries, (size_t)vector->count, sizeof(Entry), by_index);
}

static int by_falling_value(const void *a, const void *b)
{
    const Entry *left = a, *right = b;
    if (left->value == right->value)
        return by_index(a, b);
    return left->value < right->value ? 1 : -1;
}

void sparse_rank(Sparse *vector)
{
    if (vector->count > 1)
        qsort(vector->entries, (size_t)vector->count, sizeof(Entry), by_falling_value);
}

void sparse_free(Sparse *vector)
{
    free(vector->entries);
    *vector = (Sparse){0};
}

void sparse_accumulate(Sparse *sum, const Sparse *more)
{
    Sparse negative = sparse_copy(more);
    for (int k = 0; k < negative.count; k++)
        negative.entries[k].value = -negative.entries[k].value;
    Sparse total = sparse_difference(sum, &negative);
    sparse_free(&negative);
    sparse_free(sum);
    *sum = total;
}
