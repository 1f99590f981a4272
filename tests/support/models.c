#include "tests/support/testing.h"

#include "common/input/formats/read.h"
#include "common/input/formats/write.h"
#include "tests/support/models.h"

static void assert_same_range(const char *name, Range a, Range b)
{
    if (a.lower != b.lower || a.upper != b.upper)
        give_up("%s: [%.17g, %.17g] is not [%.17g, %.17g]", name, a.lower, a.upper, b.lower,
                b.upper);
}

static int counterpart(const Names *from, int number, Names *to)
{
    int found = names_find(to, word_of(names_get(from, number)));
    if (found < 0)
        give_up("%s is missing", names_get(from, number));
    return found;
}

/* Free rows limit nothing, and readers differ in whether they keep them. */
static void assert_contained(Model *a, Model *b)
{
    for (int i = 0; i < a->rows.count; i++)
        if (!range_is_free(a->program.rows[i]))
            assert_same_range(names_get(&a->rows, i), a->program.rows[i],
                              b->program.rows[counterpart(&a->rows, i, &b->rows)]);
    for (int j = 0; j < a->columns.count; j++) {
        int other = counterpart(&a->columns, j, &b->columns);
        Sparse entries = program_column(&b->program, other);
        assert_same_range(names_get(&a->columns, j), a->program.columns[j].range,
                          b->program.columns[other].range);
        assert_true(a->program.columns[j].cost == b->program.columns[other].cost);
        FOR_COLUMN (e, &a->program, j)
            assert_true(range_is_free(a->program.rows[e->index]) ||
                        sparse_at(&entries, counterpart(&a->rows, e->index, &b->rows)) == e->value);
    }
}

void assert_same_model(Model *a, Model *b)
{
    assert_int_equal(a->maximise, b->maximise);
    assert_true(a->constant == b->constant);
    assert_contained(a, b);
    assert_contained(b, a);
}

void assert_survives_writing(Model *model)
{
    for (int lp = 0; lp <= model_fits_lp(model); lp++) {
        Buffer text = {0};
        Model copy = {0};
        Error error = {0};
        (lp ? model_write_lp : model_write_mps)(model, &text);
        if (!model_parse("written", text.data, &copy, &error))
            give_up("%s", error.text);
        assert_same_model(model, &copy);
        model_free(&copy);
        buffer_free(&text);
    }
}
