#include "common/input/formats/lp_tokens.h"

#include "common/base/memory.h"
#include "common/base/number.h"
#include "common/input/formats/text.h"

#include <math.h>

/* Longer phrases stand before their beginnings. A space stands for any run of blanks. */
static const struct {
    const char *phrase;
    Section section;
} keywords[] = {
    {"minimize", SECTION_MINIMISE},
    {"minimise", SECTION_MINIMISE},
    {"minimum", SECTION_MINIMISE},
    {"min", SECTION_MINIMISE},
    {"maximize", SECTION_MAXIMISE},
    {"maximise", SECTION_MAXIMISE},
    {"maximum", SECTION_MAXIMISE},
    {"max", SECTION_MAXIMISE},
    {"subject to", SECTION_ROWS},
    {"such that", SECTION_ROWS},
    {"lazy constraints", SECTION_ROWS},
    {"delayed rows", SECTION_ROWS},
    {"model cuts", SECTION_CUTS},
    {"s.t.", SECTION_ROWS},
    {"s.t", SECTION_ROWS},
    {"st.", SECTION_ROWS},
    {"st", SECTION_ROWS},
    {"bounds", SECTION_BOUNDS},
    {"bound", SECTION_BOUNDS},
    {"general constraints", SECTION_UNSUPPORTED},
    {"generals", SECTION_INTEGERS},
    {"general", SECTION_INTEGERS},
    {"gens", SECTION_INTEGERS},
    {"gen", SECTION_INTEGERS},
    {"ints", SECTION_INTEGERS},
    {"integers", SECTION_INTEGERS},
    {"integer", SECTION_INTEGERS},
    {"int", SECTION_INTEGERS},
    {"binaries", SECTION_BINARIES},
    {"binary", SECTION_BINARIES},
    {"bins", SECTION_BINARIES},
    {"bin", SECTION_BINARIES},
    {"semi-continuous", SECTION_UNSUPPORTED},
    {"semi continuous", SECTION_UNSUPPORTED},
    {"semicontinuous", SECTION_UNSUPPORTED},
    {"semi-integers", SECTION_UNSUPPORTED},
    {"semi-integer", SECTION_UNSUPPORTED},
    {"semi integer", SECTION_UNSUPPORTED},
    {"partial integers", SECTION_UNSUPPORTED},
    {"partial integer", SECTION_UNSUPPORTED},
    {"multi-objectives", SECTION_UNSUPPORTED},
    {"semis", SECTION_UNSUPPORTED},
    {"semi", SECTION_UNSUPPORTED},
    {"sos", SECTION_UNSUPPORTED},
    {"pwlobj", SECTION_UNSUPPORTED},
    {"user cuts", SECTION_CUTS},
    {"end", SECTION_END},
};

static const char *skip_blanks(const char *at)
{
    while (is_blank(*at))
        at++;
    return at;
}

static bool ends_line(char c)
{
    return c == '\n' || c == '\0' || c == '\\';
}

static bool is_relation(char c)
{
    return c == '<' || c == '>' || c == '=';
}

static bool is_name_character(char c)
{
    return !ends_line(c) && !is_blank(c) && !is_relation(c) && c != '+' && c != '-' && c != '*' &&
           c != '^' && c != ':';
}

/* Where the phrase ends if the text starts with it, else NULL. */
static const char *match_phrase(const char *at, const char *phrase)
{
    for (; *phrase; phrase++) {
        if (*phrase == ' ' && is_blank(*at))
            at = skip_blanks(at);
        else if (*at == *phrase || (*phrase >= 'a' && *at == *phrase - 'a' + 'A'))
            at++;
        else
            return NULL;
    }
    return is_name_character(*at) ? NULL : at;
}

/* A word such as "bin" or "end" may also be a variable or a label. What follows it decides. */
static bool opens_section(const Lexer *lexer, Word word, Section section)
{
    const char *after = skip_blanks(word.at + word.length);
    if (!lexer->begun || memchr(word.at, ' ', (size_t)word.length))
        return true;
    if (section == SECTION_MINIMISE || section == SECTION_MAXIMISE)
        return false;
    bool variable = names_find(lexer->columns, word) >= 0;
    if (ends_line(*after))
        return !variable || word.at[-1] == '\n';
    if (*after == ':')
        return section == SECTION_ROWS && word.at[1] == '.' && ends_line(*skip_blanks(after + 1));
    if (*after == '+' || *after == '-')
        return !variable && (section == SECTION_ROWS || section == SECTION_BOUNDS);
    return !variable && !is_relation(*after) && !match_phrase(after, "free");
}

static bool scan_section(Lexer *lexer, Token *token)
{
    for (int i = 0; i < LENGTH(keywords); i++) {
        if ((*lexer->at | 0x20) != keywords[i].phrase[0])
            continue;
        const char *end = match_phrase(lexer->at, keywords[i].phrase);
        Word word = {lexer->at, end ? (int)(end - lexer->at) : 0};
        if (end && opens_section(lexer, word, keywords[i].section)) {
            token->kind = TOKEN_SECTION;
            token->section = keywords[i].section;
            token->text = word;
            lexer->at = *skip_blanks(end) == ':' ? skip_blanks(end) + 1 : end;
            return true;
        }
    }
    return false;
}

/* Between brackets that close, as in x[t-1] or x(06:00), signs and colons belong to the name. */
static const char *name_end(const char *at)
{
    const char *plain_end = NULL;
    int depth = 0;
    for (; is_name_character(*at) || (depth > 0 && (*at == '-' || *at == '+' || *at == ':'));
         at++) {
        if (!is_name_character(*at) && !plain_end)
            plain_end = at;
        if (*at == '[' || *at == '(')
            depth++;
        else if ((*at == ']' || *at == ')') && depth > 0 && --depth == 0)
            plain_end = NULL;
    }
    return plain_end ? plain_end : at;
}

/* At the start of a line, a label may hold anything but blanks and relations, even colons if it
 * ends with one. */
static const char *label_end(const char *at, bool starts_line)
{
    const char *end = is_name_character(*at) ? name_end(at) : at, *colon = NULL;
    if (!starts_line)
        return end;
    for (; !ends_line(*end) && !is_blank(*end) && !is_relation(*end); end++)
        if (!colon && *end == ':')
            colon = end;
    if (!colon)
        return end;
    return end[-1] == ':' ? end - 1 : colon;
}

static bool scan_label(Lexer *lexer, Token *token)
{
    const char *end = label_end(lexer->at, token->starts_line);
    if (end == lexer->at || *skip_blanks(end) != ':')
        return false;
    token->kind = TOKEN_LABEL;
    token->text = (Word){lexer->at, (int)(end - lexer->at)};
    lexer->at = skip_blanks(end) + 1;
    return true;
}

static int scan_relation(const char *at, Token *token)
{
    int length = is_relation(at[1]) && (at[0] == '=' || at[1] == '=') ? 2 : 1;
    char side = at[at[0] == '=' && length == 2];
    token->kind = TOKEN_RELATION;
    token->number = side == '<' ? -1 : side == '>' ? 1 : 0;
    return length;
}

static int scan_plain(const char *at, Token *token)
{
    if (is_relation(*at))
        return scan_relation(at, token);
    if ((*at == '+' || *at == '-') && at[1] != '>') {
        token->kind = TOKEN_SIGN;
        token->number = *at == '+' ? 1 : -1;
        return 1;
    }
    int length = number_scan(at, &token->number);
    if (length > 0) {
        token->kind = TOKEN_NUMBER;
        return length;
    }
    if (!is_name_character(*at) || *at == '[' || *at == ']' || *at == ',' || *at == ';' ||
        *at == '/') {
        token->kind = *at == '*' ? TOKEN_TIMES : TOKEN_OTHER;
        return *at == '-' ? 2 : 1;
    }
    Word name = {at, (int)(name_end(at) - at)};
    bool infinite = (*at | 0x20) == 'i' && (word_is(name, "inf") || word_is(name, "infinity"));
    token->kind = infinite ? TOKEN_NUMBER : TOKEN_NAME;
    token->number = INFINITY;
    return name.length;
}

Token lp_next_token(Lexer *lexer, bool in_term)
{
    Token token = {.starts_line = !lexer->begun};
    for (; *(lexer->at = skip_blanks(lexer->at)) == '\\' || *lexer->at == '\n';) {
        lexer->at = strchrnul(lexer->at, '\n');
        if (*lexer->at == '\n') {
            lexer->line += *++lexer->at != '\0';
            token.starts_line = true;
        }
    }
    token.line = lexer->line;
    token.text = (Word){lexer->at, 0};
    bool may_open = token.starts_line && !in_term;
    if (*lexer->at && !(may_open && scan_section(lexer, &token)) && !scan_label(lexer, &token)) {
        token.text.length = scan_plain(lexer->at, &token);
        lexer->at += token.text.length;
    }
    lexer->begun = true;
    return token;
}

bool lp_at_line_end(const Lexer *lexer)
{
    return ends_line(*skip_blanks(lexer->at));
}

static bool is_one_token(const char *format_end, const char *name, TokenKind kind)
{
    char *text = string_format("\n%s%s", name, format_end);
    Names none = {0};
    Lexer lexer = {text, 1, true, &none};
    Token token = lp_next_token(&lexer, false);
    bool same = token.kind == kind && token.text.at == text + 1 &&
                (size_t)token.text.length == strlen(name);
    names_free(&none);
    free(text);
    return same;
}

bool lp_is_variable_name(const char *name)
{
    return is_one_token("\n", name, TOKEN_NAME);
}

bool lp_is_row_name(const char *name)
{
    return is_one_token(":\n", name, TOKEN_LABEL);
}
