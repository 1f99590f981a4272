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

static bool parse_grouped(const char *cell, int decimal, char between, double *value)
{
    size_t sign = strspn(cell, "+-");
    size_t grouped = sign + grouped_length(cell + sign, between);
    if (strchr(cell + grouped, between) || strchr(cell + grouped, marks[1 - decimal]))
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

/* The cell with a plain space for each no-break, thin or narrow one. The caller frees it. */
static char *with_plain_spaces(const char *cell)
{
    static const char *const spaces[] = {"\u00a0", "\u2009", "\u202f"};
    char *plain = string_copy(cell);
    for (int s = 0; s < LENGTH(spaces); s++) {
        for (char *at = plain; (at = strstr(at, spaces[s]));) {
            const char *rest = at + strlen(spaces[s]);
            *at++ = ' ';
            memmove(at, rest, strlen(rest) + 1);
        }
    }
    return plain;
}

/* Reads the cell with this decimal mark. Between thousands stands the other one, or a space. */
static bool parse_with(const char *cell, int decimal, double *value)
{
    char *plain = with_plain_spaces(cell);
    bool ok = strchr(plain, ' ') ? parse_grouped(plain, decimal, ' ', value)
                                 : parse_grouped(plain, decimal, marks[1 - decimal], value);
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
    if (!decimals && habits->for_decimals[1 - own]) /* the other mark has that job */
        return 1 - own;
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
