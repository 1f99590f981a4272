#include "common/base/inventory.h"

#include <stdint.h>
#include <stdlib.h>

typedef struct Item {
    void *block; /* NULL in an empty slot */
    void (*finish)(void *block);
} Item;

static _Thread_local Inventory *in_use;

void inventory_use(Inventory *inventory)
{
    in_use = inventory;
}

Inventory *inventory_in_use(void)
{
    return in_use;
}

/* Fibonacci hashing. The capacity is a power of two. */
static size_t home_of(const Inventory *inventory, const void *block)
{
    uint64_t hash = (uintptr_t)block * UINT64_C(0x9e3779b97f4a7c15);
    return (size_t)(hash >> 32) & (inventory->capacity - 1);
}

/* The block's slot, or the empty one where it would go. */
static size_t slot_of(const Inventory *inventory, const void *block)
{
    size_t slot = home_of(inventory, block);
    while (inventory->items[slot].block && inventory->items[slot].block != block)
        slot = (slot + 1) & (inventory->capacity - 1);
    return slot;
}

bool inventory_reserve(void)
{
    if (!in_use || 2 * in_use->count < in_use->capacity)
        return true;
    size_t capacity = in_use->capacity > 0 ? 2 * in_use->capacity : 1024;
    Inventory larger = {calloc(capacity, sizeof(Item)), in_use->count, capacity};
    if (!larger.items)
        return false;
    for (size_t slot = 0; slot < in_use->capacity; slot++)
        if (in_use->items[slot].block)
            larger.items[slot_of(&larger, in_use->items[slot].block)] = in_use->items[slot];
    Item *old = in_use->items;
    *in_use = larger;
    free(old);
    return true;
}

void inventory_add(void *block)
{
    if (!in_use || !block)
        return;
    in_use->items[slot_of(in_use, block)] = (Item){block};
    in_use->count++;
}

/* A later item moves into the hole if its search would otherwise stop there. */
void inventory_remove(void *block)
{
    if (!in_use || in_use->count == 0 || !block)
        return;
    Item *items = in_use->items;
    size_t hole = slot_of(in_use, block), mask = in_use->capacity - 1;
    if (!items[hole].block)
        return;
    for (size_t next = (hole + 1) & mask; items[next].block; next = (next + 1) & mask) {
        size_t from_home = (next - home_of(in_use, items[next].block)) & mask;
        if (from_home >= ((next - hole) & mask)) {
            items[hole] = items[next];
            hole = next;
        }
    }
    items[hole] = (Item){0};
    in_use->count--;
}

void inventory_set_finish(void *block, void (*finish)(void *block))
{
    if (in_use)
        in_use->items[slot_of(in_use, block)].finish = finish;
}

void inventory_close(bool frees)
{
    Inventory *inventory = in_use;
    in_use = NULL;
    for (size_t slot = 0; frees && slot < inventory->capacity; slot++) {
        Item item = inventory->items[slot];
        if (item.finish)
            item.finish(item.block);
        free(item.block);
    }
    free(inventory->items);
    *inventory = (Inventory){0};
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's names */
void __real_free(void *block);
void __wrap_free(void *block);

void __wrap_free(void *block)
{
    inventory_remove(block);
    __real_free(block);
}
/* NOLINTEND(bugprone-reserved-identifier) */
