#include "common/base/number.h"

#include "common/base/memory.h"
#include "common/base/sum.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static int exponent_length(const char *text)
{
    if (*text != 'e' && *text != 'E')
        return 0;
    int start = text[1] == '+' || text[1] == '-' ? 2 : 1, end = start;
    while (is_digit(text[end]))
        end++;
    return end > start ? end : 0;
}

int number_scan(const char *text, double *value)
{
    static const double powers[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    uint64_t mantissa = 0;
    int length = 0, digits = 0, point = -1;
    for (; is_digit(text[length]) || (text[length] == '.' && point < 0); length++) {
        if (text[length] == '.')
            point = digits;
        else if (++digits < LENGTH(powers))
            mantissa = 10 * mantissa + (uint64_t)(text[length] - '0');
    }
    if (digits == 0)
        return 0;
    int exponent = exponent_length(text + length);
    /* The quotient of two exact doubles is correctly rounded, and far quicker than strtod. */
    if (exponent == 0 && digits < LENGTH(powers))
        *value = (double)mantissa / powers[point < 0 ? 0 : digits - point];
    else
        *value = strtod(text, NULL);
    return length + exponent;
}

/* Fortran writes 1.5D+3. */
static bool parse_fortran(Word word, int mantissa_length, double *value)
{
    char *text = string_slice(word.at, (size_t)word.length);
    text[mantissa_length] = 'e';
    bool whole = number_scan(text, value) == word.length;
    free(text);
    return whole;
}

bool number_parse(Word word, double *value)
{
    bool negative = word.length > 0 && word.at[0] == '-';
    if (negative || (word.length > 0 && word.at[0] == '+'))
        word = (Word){word.at + 1, word.length - 1};
    int length = word.length > 0 ? number_scan(word.at, value) : 0;
    if (length == 0) {
        if (!word_is(word, "inf") && !word_is(word, "infinity"))
            return false;
        *value = INFINITY;
    } else if (length != word.length) {
        bool fortran = length < word.length && (word.at[length] | 0x20) == 'd';
        if (!fortran || !parse_fortran(word, length, value))
            return false;
    }
    if (negative && *value != 0)
        *value = -*value;
    return true;
}

bool number_parse_count(Word word, int most, int *count)
{
    long long value = 0;
    for (int i = 0; i < word.length; i++) {
        value = 10 * value + (word.at[i] - '0');
        if (!is_digit(word.at[i]) || value > most)
            return false;
    }
    *count = (int)value;
    return word.length > 0;
}

Digits number_short(double value, int digits)
{
    Digits out;
    snprintf(out.text, sizeof out.text, "%.*g", digits, value == 0 ? 0 : value);
    return out;
}

Digits number_exact(double value)
{
    Digits out = number_short(value, 15);
    for (int digits = 16; digits <= 17 && strtod(out.text, NULL) != value; digits++)
        out = number_short(value, digits);
    return out;
}

Digits number_grouped(long long value)
{
    Digits plain, out = {{0}};
    int length = snprintf(plain.text, sizeof plain.text, "%lld", value);
    for (int i = 0, at = 0; i < length; i++) {
        if (i > 0 && is_digit(plain.text[i - 1]) && (length - i) % 3 == 0)
            out.text[at++] = ',';
        out.text[at++] = plain.text[i];
    }
    return out;
}

double number_shorten(double value, int bits)
{
    int exponent = 0;
    double fraction = frexp(value, &exponent);
    return ldexp(rint(ldexp(fraction, bits)), exponent - bits);
}

Digits number_percent(double share)
{
    enum { MOST_DECIMALS = 12 };
    double percent = smaller(fabs(100 * share), 1e18);
    int decimals =
        percent > 0 ? (int)smaller(larger(1 - floor(log10(percent)), 0), MOST_DECIMALS) : 0;
    Digits digits;
    int length =
        snprintf(digits.text, sizeof digits.text, "%.*f", decimals, copysign(percent, share));
    while (decimals > 0 && digits.text[length - 1] == '0')
        digits.text[--length] = '\0';
    if (digits.text[length - 1] == '.')
        digits.text[length - 1] = '\0';
    return digits;
}
