/* The words of the LP format. */
#pragma once

#include "common/base/names.h"

typedef enum {
    TOKEN_EOF,
    TOKEN_SECTION,
    TOKEN_LABEL, /* a name and its colon */
    TOKEN_NAME,
    TOKEN_NUMBER, /* unsigned; "inf" is one */
    TOKEN_SIGN,
    TOKEN_RELATION,
    TOKEN_TIMES,
    TOKEN_OTHER,
} TokenKind;

typedef enum {
    SECTION_MINIMISE,
    SECTION_MAXIMISE,
    SECTION_ROWS,
    SECTION_CUTS, /* rows that only help to find whole numbers, and are no part of the LP */
    SECTION_BOUNDS,
    SECTION_INTEGERS,
    SECTION_BINARIES,
    SECTION_UNSUPPORTED, /* not linear, unless it is empty */
    SECTION_END,
} Section;

typedef struct {
    TokenKind kind;
    Word text;
    int line;
    bool starts_line;
    double number;   /* of a number; +1 or -1 for a sign; -1, 0, +1 for <=, =, >= */
    Section section; /* of a section */
} Token;

typedef struct {
    const char *at;
    int line;       /* counted from 1 */
    bool begun;     /* a token has been returned */
    Names *columns; /* the variables so far, which tell a variable "bin" from the section */
} Lexer;

/* After a sign or a coefficient, pass `in_term`: no section can start there. */
Token lp_next_token(Lexer *lexer, bool in_term);

/* Whether nothing but a comment follows the last token on its line. */
bool lp_at_line_end(const Lexer *lexer);

/* Whether a name can be written as it is, and comes back the same. */
bool lp_is_variable_name(const char *name);
bool lp_is_row_name(const char *name);
