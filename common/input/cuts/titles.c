#include "common/input/cuts/titles.h"

#include <string.h>

#define SEPARATORS "_-.,:[]() '\""

static Word take_word(const char **name)
{
    *name += strspn(*name, SEPARATORS);
    Word word = {*name, (int)strcspn(*name, SEPARATORS)};
    *name += word.length;
    return word;
}

static bool holds_word(const char *name, Word wanted)
{
    for (Word word = take_word(&name); word.length > 0; word = take_word(&name))
        if (word.length == wanted.length && memcmp(word.at, wanted.at, (size_t)word.length) == 0)
            return true;
    return false;
}

static bool is_in_every_row(const Part *part, Word word)
{
    for (int i = 0; i < part->private_rows; i++)
        if (!holds_word(names_get(&part->model.rows, i), word))
            return false;
    return part->private_rows > 0;
}

static Word title_of(Part *const *parts, int count, int d)
{
    const char *name = parts[d]->private_rows > 1 ? names_get(&parts[d]->model.rows, 0) : "";
    for (Word word = take_word(&name); word.length > 0; word = take_word(&name)) {
        bool is_title = is_in_every_row(parts[d], word);
        for (int other = 0; is_title && other < count; other++)
            is_title = other == d || !is_in_every_row(parts[other], word);
        if (is_title)
            return word;
    }
    return word_of("");
}

Names titles_find(Part *const *parts, int count)
{
    enum { MOST_PARTS = 200 }; /* the text shows only the first few anyway */
    Names titles = {0};
    int found = 0;
    for (int d = 0; count > 1 && count <= MOST_PARTS && d < count; d++) {
        Word title = title_of(parts, count, d);
        names_add(&titles, title);
        found += title.length > 0;
    }
    if (2 * found <= count)
        names_free(&titles);
    return titles;
}
