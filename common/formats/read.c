#include "common/formats/read.h"

#include "common/files.h"
#include "common/formats/text.h"
#include "common/solver/mathprog.h"

/* An MPS file opens with a comment or with one of a few sections. */
static bool looks_like_mps(const char *text)
{
    static const char *const openings[] = {"name", "rows", "objsense", "objname", NULL};
    Word line;
    for (Lines lines = {text, 0}; lines_next(&lines, &line);) {
        Word first = word_take(&line);
        if (first.length > 0)
            return first.at[0] == '*' || word_among(first, openings) >= 0;
    }
    return false;
}

bool model_parse(const char *path, const char *text, Model *model, Error *error)
{
    return (looks_like_mps(text) ? model_parse_mps : model_parse_lp)(path, text, model, error);
}

bool model_is_mathprog(const char *path, const char *data_path)
{
    return data_path || path_has_ending(path, ".mod") || path_has_ending(path, ".gmpl");
}

bool model_read(const char *path, const char *data_path, Model *model, Error *error)
{
    bool mathprog = model_is_mathprog(path, data_path);
    Buffer text = {0}, data = {0};
    /* GLPK opens MathProg files itself; loading them first applies the limits to them too. */
    bool ok = text_load(path, &text, error) && (!data_path || text_load(data_path, &data, error));
    ok = ok && (mathprog ? mathprog_read(path, data_path, model, error)
                         : model_parse(path, text.data, model, error));
    buffer_free(&text);
    buffer_free(&data);
    return ok;
}
