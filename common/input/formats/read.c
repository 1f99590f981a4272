/* Which format a file has. */
#include "common/input/formats/read.h"

#include "common/base/files.h"
#include "common/base/memory.h"
#include "common/input/formats/mathprog.h"
#include "common/input/formats/text.h"
#include "common/input/formats/unpack.h"

#include <ctype.h>

/* An MPS file opens with a comment or with one of a few sections. */
static bool looks_like_mps(const char *text)
{
    static const char *const openings[] = {"name", "rows", "objsense", "objsen", "objname", NULL};
    Word line;
    for (Lines lines = {text, 0}; lines_next(&lines, &line);) {
        Word first = word_take(&line);
        if (first.length > 0)
            return first.at[0] == '*' || word_among(first, openings) >= 0;
    }
    return false;
}

/* The first letters, after the comments of MathProg, lp_solve and MPS. */
static Word first_word(const char *at)
{
    for (at += strncmp(at, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;;) {
        at += strspn(at, " \t\r\n");
        const char *close = strncmp(at, "/*", 2) == 0 ? strstr(at + 2, "*/") : NULL;
        if (close)
            at = close + 2;
        else if (*at == '#' || *at == '*' || strncmp(at, "//", 2) == 0)
            at += strcspn(at, "\r\n");
        else
            break;
    }
    Word word = {at, 0};
    while (isalpha((unsigned char)at[word.length]))
        word.length++;
    return word;
}

static bool looks_like_mathprog(const char *text)
{
    static const char *const statements[] = {"set",     "param", "var", "printf",
                                             "display", "check", NULL};
    return word_among(first_word(text), statements) >= 0;
}

/* What a file is that we could not read, and what to do about it; or NULL. */
static const char *foreign_format(const char *text)
{
    static const char *const senses[] = {"max",      "min",      "maximize", "minimize",
                                         "maximise", "minimise", NULL};
    Word first = first_word(text);
    const char *after = first.at + first.length;
    if (word_among(first, senses) >= 0 && after[strspn(after, " \t")] == ':' &&
        strchr(after, ';') && !strcasestr(after, "subject to"))
        return "lp_solve's LP format; convert it with: lp_solve -parse FILE -wfmps model.mps";
    if (word_is(first, "time") || word_is(first, "stoch"))
        return "part of a stochastic program in SMPS; have your solver write its deterministic "
               "equivalent as MPS";
    if (word_is(first, "data") && strchr(after, ';'))
        return "MathProg data; name the model, and give this file with --data";
    if (word_is(first, "g") && isdigit((unsigned char)*after))
        return "AMPL's nl format; have AMPL write MPS, with: write mmodel;";
    if (strncmp(first.at, "<?xml", 5) == 0)
        return "XML, such as OSiL; have the tool that made it write LP or MPS";
    return NULL;
}

bool model_parse(const char *path, const char *text, Model *model, Error *error)
{
    Error before = *error;
    if ((looks_like_mps(text) ? model_parse_mps : model_parse_lp)(path, text, model, error))
        return true;
    const char *format = foreign_format(text);
    if (format) {
        *error = before;
        error_set_at(error, path, 1, "this is %s", format);
    }
    return false;
}

static void warn_of_stochastic_data(const char *path, Error *error)
{
    static const char *const endings[] = {"sto", "stoch", "STO"};
    const char *dot = strrchr(path, '.');
    bool core = path_has_ending(path, ".cor") || path_has_ending(path, ".core"), beside = false;
    for (int e = 0; dot && e < LENGTH(endings); e++) {
        char *other = string_format("%.*s.%s", (int)(dot - path), path, endings[e]);
        beside |= path_is_file(other);
        free(other);
    }
    if (core || beside)
        warn(error,
             "%s: this is the core of a stochastic program in SMPS, and its scenarios are not "
             "read; for those, have your solver write the deterministic equivalent as MPS",
             path);
}

bool model_file_load(ModelFile *file, Error *error)
{
    const char *path = file->path;
    if (!unpack_file(path, &file->text, error) || !text_to_utf8(path, &file->text, error))
        return false;
    file->mathprog = file->data_path || path_has_ending(path, ".mod") ||
                     path_has_ending(path, ".gmpl") || looks_like_mathprog(file->text.data);
    return text_normalise(path, &file->text, file->mathprog, error);
}

bool model_file_parse(const ModelFile *file, Model *model, Error *error)
{
    if (!file->mathprog) {
        warn_of_stochastic_data(file->path, error);
        return model_parse(file->path, file->text.data, model, error);
    }
    ModelFile data = {file->data_path, file->data_path};
    bool ok = (!data.path || model_file_load(&data, error)) &&
              mathprog_read(file, &data.text, model, error);
    buffer_free(&data.text);
    return ok;
}

bool model_read(const char *path, const char *data_path, Model *model, Error *error)
{
    ModelFile file = {path, data_path};
    bool ok = model_file_load(&file, error) && model_file_parse(&file, model, error);
    buffer_free(&file.text);
    return ok;
}
