#include "common/newton/slopes.h"

#include "common/base/memory.h"

Slopes slopes_create(int size)
{
    return (Slopes){size, NEW(int, size), NEW(int, size)};
}

void slopes_add(Slopes *slopes, int row, int64_t digits)
{
    APPEND(slopes->entries, slopes->count, (Slope){row, digits});
}

void slopes_free(Slopes *slopes)
{
    free(slopes->exponent);
    free(slopes->end);
    free(slopes->entries);
    *slopes = (Slopes){0};
}
