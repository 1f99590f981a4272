#include "common/base/suggest.h"

#include <ctype.h>
#include <string.h>

int suggest_distance(const char *a, const char *b)
{
    enum { LONGEST = 64 };
    int rows = (int)strlen(a), columns = (int)strlen(b), d[LONGEST + 1][LONGEST + 1] = {{0}};
    if (rows > LONGEST || columns > LONGEST)
        return LONGEST;
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            int best = i + j;
            if (i > 0 && j > 0) {
                best = d[i - 1][j - 1] +
                       (tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]));
                if (d[i - 1][j] < best)
                    best = d[i - 1][j] + 1;
                if (d[i][j - 1] < best)
                    best = d[i][j - 1] + 1;
            }
            bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            d[i][j] = swapped && d[i - 2][j - 2] < best ? d[i - 2][j - 2] + 1 : best;
        }
    }
    return d[rows][columns];
}

void suggest_word(const char *typed, const char *const words[], Buffer *out)
{
    const char *nearest = NULL;
    int least = 3;
    for (; *words; words++) {
        bool begins = strlen(typed) > 3 && strncmp(*words, typed, strlen(typed)) == 0;
        int apart = begins ? 1 : suggest_distance(typed, *words);
        if (apart < least)
            nearest = *words;
        if (apart < least)
            least = apart;
    }
    if (nearest)
        buffer_printf(out, "; did you mean %s?", nearest);
}

const char *suggest_name(const char *typed, const Names *names)
{
    const char *nearest = NULL;
    for (int i = 0, least = 3; i < names->count; i++) {
        int apart = suggest_distance(typed, names_get(names, i));
        if (apart < least)
            nearest = names_get(names, i);
        if (apart < least)
            least = apart;
    }
    return nearest;
}
