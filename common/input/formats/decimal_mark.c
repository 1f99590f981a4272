#include "common/input/formats/decimal_mark.h"
#include "common/base/memory.h"
#include "common/base/names.h"
#include "common/base/number.h"

#include <string.h>

static const char marks[MARK_COUNT] = {'.', ','};
static const char digits[] = "0123456789";

/* The length of a leading "12,345,678", or 0 if the text does not start with such groups. */
static size_t grouped_length(const char *text, char between)
{
    size_t length = strspn(text, digits);
    if (length < 1 || length > 3 || text[0] == '0' || text[length] != between)
        return 0;
    while (text[length] == between) {
        if (strspn(text + length + 1, digits) != 3)
            return 0;
        length += 4;
    }
    return length;
}

/* Reads the cell with this decimal mark, and with the other one between thousands. */
static bool parse_with(const char *cell, int decimal, double *value)
{
    char between = marks[1 - decimal];
    size_t sign = strspn(cell, "+-");
    size_t grouped = sign + grouped_length(cell + sign, between);
    if (strchr(cell + grouped, between))
        return false;
    char *plain = NEW(char, strlen(cell) + 1), *end = plain;
    for (const char *c = cell; *c; c++) {
        if (*c == marks[decimal])
            *end++ = '.';
        else if (*c != between)
            *end++ = *c;
    }
    bool ok = number_parse(word_of(plain), value);
    free(plain);
    return ok;
}

void habits_learn(Habits *habits, const char *cell)
{
    double value = 0;
    bool by_point = parse_with(cell, MARK_POINT, &value);
    if (by_point == parse_with(cell, MARK_COMMA, &value))
        return;
    int decimal = by_point ? MARK_POINT : MARK_COMMA;
    habits->for_decimals[decimal] |= strchr(cell, marks[decimal]) != NULL;
    habits->for_thousands[1 - decimal] |= strchr(cell, marks[1 - decimal]) != NULL;
}

/* The decimal mark by which to read a cell such as 1.250, whose only mark is `own`; or -1. */
static int settle(const Habits *habits, char separator, int own)
{
    bool decimals = habits->for_decimals[own], thousands = habits->for_thousands[own];
    if (decimals != thousands)
        return decimals ? own : 1 - own;
    /* With no sign of other habits a point is a point, except among the semicolons of a country
     * that writes decimal commas. */
    bool plain = !decimals && !habits->for_decimals[MARK_COMMA] && separator != ';';
    return own == MARK_POINT && plain ? own : -1;
}

Reading habits_read(const Habits *habits, char separator, const char *cell, double *value)
{
    double values[MARK_COUNT] = {0, 0};
    bool by_point = parse_with(cell, MARK_POINT, &values[MARK_POINT]);
    bool by_comma = parse_with(cell, MARK_COMMA, &values[MARK_COMMA]);
    if (!by_point && !by_comma)
        return READING_NO_NUMBER;
    int decimal = by_point ? MARK_POINT : MARK_COMMA;
    if (by_point && by_comma && values[MARK_POINT] != values[MARK_COMMA])
        decimal = settle(habits, separator, strchr(cell, '.') ? MARK_POINT : MARK_COMMA);
    if (decimal < 0)
        return READING_UNCLEAR;
    *value = values[decimal];
    return READING_DONE;
}
