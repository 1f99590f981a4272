/* Decimal numbers, read and written without losing a digit. */
#pragma once

#include "common/base/names.h"

/* Reads an unsigned decimal number at `text` and returns its length, 0 if there is none. */
int number_scan(const char *text, double *value);
/* Whether the whole word is a number, with an optional sign. "inf" is one, and "nan" is not. */
bool number_parse(Word word, double *value);
/* Whether the whole word is a whole number from 0 to `most`. */
bool number_parse_count(Word word, int most, int *count);

typedef struct {
    char text[32];
} Digits;

/* The shortest text that reads back as the same double. */
Digits number_exact(double value);
/* For people: at most `digits` significant digits. */
Digits number_short(double value, int digits);
/* For people: a share as a percentage, without its sign. */
Digits number_percent(double share);
/* For people: 1,234,567. */
Digits number_grouped(long long value);

/* The nearest number with so many significant bits. */
double number_shorten(double value, int bits);
