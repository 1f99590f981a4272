/* The CPLEX LP format, as solvers and modelling tools write it and as people type it. */
#include "common/base/memory.h"
#include "common/input/firm/firm.h"
#include "common/input/formats/draft.h"
#include "common/input/formats/lp_tokens.h"
#include "common/input/formats/read.h"

#include <ctype.h>
#include <limits.h>

typedef struct {
    Draft draft;
    Lexer lexer;
    Token token;               /* the next one to be used */
    int spaced_signs, hyphens; /* between terms: as in "a - b", and as in "a-b" */
    Word first_hyphen;         /* the text around it */
    int hyphen_line;
} Parser;

/* One side of a row or of the objective. */
typedef struct {
    int variables; /* terms with a variable, which have gone into the draft */
    int constants;
    double constant;
} Side;

/* The draft's line is that of the token last used. */
static void advance(Parser *p, bool in_term)
{
    p->draft.line = p->token.line;
    p->token = lp_next_token(&p->lexer, in_term);
}

static bool at(const Parser *p, TokenKind kind)
{
    return p->token.kind == kind;
}

static bool at_section_end(const Parser *p)
{
    return at(p, TOKEN_SECTION) || at(p, TOKEN_EOF);
}

static bool unexpected(Parser *p, const char *wanted)
{
    Word text = p->token.text;
    if (at(p, TOKEN_EOF))
        return draft_fail(&p->draft, "expected %s, but the file ends; it may be cut short", wanted);
    if (!at(p, TOKEN_LABEL) && !at(p, TOKEN_SECTION))
        p->draft.line = p->token.line;
    if (text.at[0] == '[' || text.at[0] == '^' || text.at[0] == '*')
        return draft_fail(&p->draft, "a quadratic term: only linear models are supported");
    if (at(p, TOKEN_NAME) && !p->token.starts_line)
        return draft_fail(&p->draft,
                          "expected %s, but found \"%.*s\"; a name cannot hold a blank, so use _",
                          wanted, SHOW(text));
    if (word_is(text, "->"))
        return draft_fail(&p->draft, "an indicator constraint: only linear models are supported");
    return draft_fail(&p->draft, "expected %s, but found \"%.*s%s\"%s", wanted, SHOW(text),
                      at(p, TOKEN_LABEL) ? ":" : "",
                      text.at[0] == ',' ? " (write numbers as 1234.5)" : "");
}

/* A plain word that stands alone on its line, and that the model has not met before. */
static bool looks_like_heading(Parser *p)
{
    Word text = p->token.text;
    bool plain = at(p, TOKEN_NAME) && p->token.starts_line && text.length > 2;
    for (int i = 0; plain && i < text.length; i++)
        plain = isalpha((unsigned char)text.at[i]);
    return plain && lp_at_line_end(&p->lexer) && names_find(&p->draft.model->columns, text) < 0;
}

static bool refuse_heading(Parser *p)
{
    p->draft.line = p->token.line;
    return draft_fail(&p->draft,
                      "\"%.*s\" is no known section, and no variable of the model so far",
                      SHOW(p->token.text));
}

/* Called with the name before a sign. One who spaces all other signs meant "a-b" as a name. */
static void note_sign(Parser *p, Word name)
{
    const char *sign = p->token.text.at;
    if (sign != name.at + name.length) {
        p->spaced_signs++;
    } else if (*sign != '-' || !isalpha((unsigned char)sign[1])) {
        p->spaced_signs = INT_MIN; /* this writer does not space them */
    } else if (p->hyphens++ == 0) {
        p->first_hyphen = (Word){name.at, (int)strcspn(name.at, " \t\r\n<>=+")};
        p->hyphen_line = p->token.line;
    }
}

static void warn_of_hyphen(const Parser *p)
{
    if (p->hyphens > 0 && p->spaced_signs > 0)
        warn(p->draft.error,
             "%s:%d: %.*s is read as a difference; a name cannot hold a hyphen, so use _",
             p->draft.path, p->hyphen_line, SHOW(p->first_hyphen));
}

static double take_signs(Parser *p)
{
    double sign = 1;
    for (; at(p, TOKEN_SIGN); advance(p, true))
        sign *= p->token.number;
    return sign;
}

/* On the right of a relation, a new name is more likely a unit or a slip than a variable. */
static bool read_variable(Parser *p, int row, double coefficient, bool on_right)
{
    Word name = p->token.text;
    advance(p, false);
    if (at(p, TOKEN_SIGN))
        note_sign(p, name);
    if (on_right && names_find(&p->draft.model->columns, name) < 0)
        return draft_fail(
            &p->draft, "\"%.*s\" on the right side is no number and no known variable", SHOW(name));
    int column = draft_column(&p->draft, name);
    return column >= 0 && draft_put(&p->draft, row, column, on_right ? -coefficient : coefficient);
}

static bool read_term(Parser *p, int row, bool on_right, Side *side)
{
    double value = take_signs(p);
    bool numbered = at(p, TOKEN_NUMBER), times = false;
    if (numbered) {
        value *= p->token.number;
        advance(p, false);
        if ((times = at(p, TOKEN_TIMES)))
            advance(p, true);
    }
    if (at(p, TOKEN_NAME) && !(on_right && numbered && p->token.starts_line)) {
        side->variables++;
        return read_variable(p, row, value, on_right);
    }
    if (!numbered || times)
        return unexpected(p, times ? "a variable" : "a number or a variable");
    side->constants++;
    side->constant += value;
    return true;
}

/* A left side may run over many lines. A right side ends with its line. */
static bool read_side(Parser *p, int row, bool on_right, Side *side)
{
    *side = (Side){0};
    do {
        if (!read_term(p, row, on_right, side))
            return false;
    } while (at(p, TOKEN_SIGN) && !(on_right && p->token.starts_line));
    return true;
}

static bool read_objective(Parser *p)
{
    if (strncasecmp(p->token.text.at, "multi-objective", 15) == 0)
        return draft_fail(&p->draft, "several objectives are not supported");
    if (at(p, TOKEN_LABEL))
        advance(p, false);
    Side side = {0};
    if (!at_section_end(p) && !read_side(p, DRAFT_OBJECTIVE, false, &side))
        return false;
    p->draft.model->constant = side.constant;
    return draft_check_number(&p->draft, side.constant) &&
           (at_section_end(p) || unexpected(p, "+, - or Subject To"));
}

static bool take_relation(Parser *p, int *relation)
{
    if (!at(p, TOKEN_RELATION))
        return unexpected(p, "+, -, <=, >= or =");
    *relation = (int)p->token.number;
    advance(p, true);
    return true;
}

static void limit(Range *range, int relation, double value)
{
    if (relation <= 0)
        range->upper = value;
    if (relation >= 0)
        range->lower = value;
}

/* What follows "number <=" : an expression, and perhaps "<= number". */
static bool read_after_number(Parser *p, int row, double number, int relation, Range *range)
{
    Side middle, right;
    if (!read_side(p, row, false, &middle))
        return false;
    limit(range, -relation, number - middle.constant);
    draft_note_constant(&p->draft, row, middle.variables > 0 ? middle.constant : number);
    if (middle.variables == 0 && !at(p, TOKEN_RELATION)) {
        *range = RANGE_FREE;
        limit(range, relation, middle.constant - number);
    }
    if (!at(p, TOKEN_RELATION))
        return true;
    int second = 0;
    if (!take_relation(p, &second) || !read_side(p, row, true, &right))
        return false;
    if (second != relation || relation == 0 || right.variables > 0)
        return draft_fail(&p->draft, "a row with two sides must read \"number <= ... <= number\"");
    limit(range, second, right.constant - middle.constant);
    return true;
}

static bool read_row_body(Parser *p, int row, Range *range)
{
    Side left = {0}, right;
    int relation = 0;
    if ((!at(p, TOKEN_RELATION) && !read_side(p, row, false, &left)) ||
        !take_relation(p, &relation))
        return false;
    if (left.variables == 0 && left.constants > 0)
        return read_after_number(p, row, left.constant, relation, range);
    if (!read_side(p, row, true, &right))
        return false;
    limit(range, relation, right.constant - left.constant);
    draft_note_constant(&p->draft, row, left.constant);
    return true;
}

static bool end_statement(Parser *p)
{
    if (at(p, TOKEN_OTHER) && p->token.text.at[0] == ';')
        advance(p, false);
    return p->token.starts_line || at(p, TOKEN_LABEL) || at(p, TOKEN_EOF) ||
           unexpected(p, "the end of the line");
}

/* Nothing refers to a row by name, so a repeat does no harm, unless the name is a resource's. */
static int add_row(Parser *p, Word name)
{
    Model *model = p->draft.model;
    int earlier = name.length > 0 ? names_find(&model->rows, name) : -1;
    if (earlier < 0 || firm_is_shared_name(names_get(&model->rows, earlier)))
        return draft_add_row(&p->draft, name);
    char *unique = string_format("%.*s_line%d", name.length, name.at, p->draft.line);
    warn(p->draft.error,
         "%s:%d: the row name \"%.*s\" is already used on line %d, so this row is called %.200s",
         p->draft.path, p->draft.line, SHOW(name), model->row_lines[earlier], unique);
    int row = draft_add_row(&p->draft, word_of(unique));
    free(unique);
    return row;
}

static bool read_row(Parser *p, bool is_cut)
{
    if (looks_like_heading(p))
        return refuse_heading(p);
    p->draft.line = p->token.line;
    int row = add_row(p, at(p, TOKEN_LABEL) ? p->token.text : word_of(""));
    if (at(p, TOKEN_LABEL))
        advance(p, true);
    Range range = RANGE_FREE;
    return row >= 0 && read_row_body(p, row, &range) &&
           draft_set_range(&p->draft, &p->draft.model->program.rows[row],
                           is_cut ? RANGE_FREE : range) &&
           end_statement(p);
}

static bool take_number(Parser *p, double *value)
{
    double sign = take_signs(p);
    if (!at(p, TOKEN_NUMBER))
        return unexpected(p, "a number");
    *value = sign * p->token.number + 0;
    advance(p, false);
    return true;
}

static bool take_column(Parser *p, int *column)
{
    if (!at(p, TOKEN_NAME))
        return unexpected(p, "a variable");
    Word name = p->token.text;
    advance(p, false);
    return (*column = draft_column(&p->draft, name)) >= 0;
}

/* [number relation] variable [relation number], or: variable free. */
static bool read_bound(Parser *p)
{
    int column = 0, relation = 0;
    double value = 0;
    bool leading = !at(p, TOKEN_NAME);
    if ((leading && (!take_number(p, &value) || !take_relation(p, &relation))) ||
        !take_column(p, &column))
        return false;
    Range *target = &p->draft.model->program.columns[column].range, range = *target;
    if (leading)
        limit(&range, -relation, value);
    if (!leading && at(p, TOKEN_NAME) && word_is(p->token.text, "free")) {
        range = RANGE_FREE;
        advance(p, false);
    } else if (at(p, TOKEN_RELATION)) {
        if (!take_relation(p, &relation) || !take_number(p, &value))
            return false;
        limit(&range, relation, value);
    } else if (!leading) {
        return unexpected(p, "<=, >=, = or free");
    }
    return draft_set_range(&p->draft, target, range);
}

static bool read_mark(Parser *p, bool binary)
{
    int column = 0;
    if (looks_like_heading(p))
        return refuse_heading(p);
    if (!take_column(p, &column))
        return false;
    p->draft.has_integers = true;
    Range *range = &p->draft.model->program.columns[column].range;
    if (binary)
        *range = (Range){larger(range->lower, 0), smaller(range->upper, 1)};
    return true;
}

static bool read_section(Parser *p)
{
    Token heading = p->token;
    advance(p, false);
    if (heading.section == SECTION_UNSUPPORTED && !at_section_end(p))
        return draft_fail(&p->draft,
                          "the section \"%.*s\" is not supported: only linear models are",
                          SHOW(heading.text));
    if (at(p, TOKEN_NUMBER) && !p->token.starts_line && lp_at_line_end(&p->lexer)) {
        if (heading.section != SECTION_ROWS && heading.section != SECTION_CUTS)
            return unexpected(p, "the end of the heading");
        advance(p, false); /* Gurobi's level of laziness */
    }
    bool ok = true;
    while (ok && !at_section_end(p)) {
        if (heading.section == SECTION_ROWS || heading.section == SECTION_CUTS)
            ok = read_row(p, heading.section == SECTION_CUTS);
        else if (heading.section == SECTION_BOUNDS)
            ok = read_bound(p);
        else
            ok = read_mark(p, heading.section == SECTION_BINARIES);
    }
    return ok;
}

static bool read_file(Parser *p)
{
    advance(p, false);
    p->draft.line = p->draft.model->sense_line = p->token.line;
    if (at(p, TOKEN_EOF))
        return draft_fail(&p->draft, "the file holds no model");
    if (!at(p, TOKEN_SECTION) || p->token.section > SECTION_MAXIMISE)
        return draft_fail(&p->draft,
                          "expected Minimize or Maximize (LP) or NAME (MPS), but found \"%.*s\"",
                          SHOW(p->token.text));
    p->draft.model->maximise = p->token.section == SECTION_MAXIMISE;
    advance(p, false);
    bool ok = read_objective(p);
    while (ok && at(p, TOKEN_SECTION) && p->token.section != SECTION_END)
        ok = read_section(p);
    if (!ok || at(p, TOKEN_EOF))
        return ok && unexpected(p, "End");
    advance(p, false);
    if (!at(p, TOKEN_EOF))
        warn(p->draft.error, "%s:%d: the text after End is ignored", p->draft.path, p->token.line);
    warn_of_hyphen(p);
    return true;
}

bool model_parse_lp(const char *path, const char *text, Model *model, Error *error)
{
    Parser parser = {.draft = {.model = model, .path = path, .error = error},
                     .lexer = {.at = text, .line = 1, .columns = &model->columns}};
    return draft_finish(&parser.draft, read_file(&parser));
}
