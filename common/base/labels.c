#include "common/base/labels.h"

#include "common/base/memory.h"

void labels_add(Labels *labels, int index, int value)
{
    APPEND(labels->items, labels->count, (Label){index, value});
}

Labels labels_of_nonzeros(const double *dense, int length)
{
    Labels set = {0};
    for (int i = 0; i < length; i++)
        if (dense[i] != 0)
            labels_add(&set, i, 1);
    return set;
}

Labels labels_copy(const Labels *labels)
{
    Labels copy = {0};
    FOR_LABELS (e, *labels)
        labels_add(&copy, e->index, e->value);
    return copy;
}

static int by_index(const void *a, const void *b)
{
    return ((const Label *)a)->index - ((const Label *)b)->index;
}

static const Label *find(const Labels *labels, int index)
{
    return labels->count == 0 ? NULL
                              : bsearch(&(Label){index}, labels->items, (size_t)labels->count,
                                        sizeof(Label), by_index);
}

int labels_at(const Labels *labels, int index)
{
    const Label *found = find(labels, index);
    return found ? found->value : 0;
}

bool labels_has(const Labels *labels, int index)
{
    return find(labels, index) != NULL;
}

bool labels_fit(const Labels *labels, int length)
{
    return labels->count == 0 || labels->items[labels->count - 1].index < length;
}

void labels_sort(Labels *labels)
{
    if (labels->count > 1)
        qsort(labels->items, (size_t)labels->count, sizeof(Label), by_index);
}

void labels_free(Labels *labels)
{
    free(labels->items);
    *labels = (Labels){0};
}

bool labels_are_distinct(const Labels *labels)
{
    Labels values = {0};
    FOR_LABELS (e, *labels)
        labels_add(&values, e->value, 1);
    labels_sort(&values);
    bool distinct = true;
    for (int k = 1; k < values.count; k++)
        distinct &= values.items[k].index != values.items[k - 1].index;
    labels_free(&values);
    return distinct;
}
