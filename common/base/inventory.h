/* A list of the blocks of memory that a piece of work holds. When memory runs out the work is left
 * by a jump, and only this list still knows them. The linker sends each of our calls of free()
 * through here, by its option --wrap. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    struct Item *items; /* a hash table with linear probing */
    size_t count, capacity;
} Inventory;

/* From now on this thread's blocks go on the list, or on none if it is NULL. */
void inventory_use(Inventory *inventory);
Inventory *inventory_in_use(void);

/* Makes room for one more block. False without memory. */
bool inventory_reserve(void);
/* After inventory_reserve. */
void inventory_add(void *block);
void inventory_remove(void *block);
/* For a listed block that holds another library's memory, which finish(block) frees. */
void inventory_set_finish(void *block, void (*finish)(void *block));

/* Ends the list in use. With `frees`, all that is still on it is freed. */
void inventory_close(bool frees);
