/* A binary heap of whole numbers, which gives the least first. */
#pragma once

#include "common/base/memory.h"

typedef struct {
    int count;
    int *items; /* no item is less than its parent, which for item k is item (k - 1) / 2 */
} Heap;

/* It never holds more than `room` at once. The caller frees the items. */
static inline Heap heap_create(int room)
{
    return (Heap){.items = NEW(int, room)};
}

static inline void heap_push(Heap *heap, int item)
{
    int at = heap->count++;
    for (; at > 0 && heap->items[(at - 1) / 2] > item; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = item;
}

static inline int heap_pop(Heap *heap)
{
    int least = heap->items[0], last = heap->items[--heap->count], at = 0;
    for (int child = 1; child < heap->count; child = 2 * at + 1) {
        if (child + 1 < heap->count && heap->items[child + 1] < heap->items[child])
            child++;
        if (heap->items[child] >= last)
            break;
        heap->items[at] = heap->items[child];
        at = child;
    }
    heap->items[at] = last;
    return least;
}
