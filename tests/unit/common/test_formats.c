/* The LP and MPS readers and writers. */
#include "tests/support/testing.h"

#include "common/base/memory.h"
#include "common/base/random.h"
#include "common/input/formats/read.h"
#include "tests/support/models.h"
#include "tests/support/random_firm.h"

static Model parse(const char *text)
{
    Model model = {0};
    Error error = {0};
    if (!model_parse("m", text, &model, &error))
        give_up("%s, in:\n%s", error.text, text);
    return model;
}

static void assert_same_text(const char *a, const char *b)
{
    Model left = parse(a), right = parse(b);
    assert_same_model(&left, &right);
    model_free(&left);
    model_free(&right);
}

static const char plain[] = "Maximize\n obj: 3 x + 2 y + 7\nSubject To\n a: x + y <= 4\n"
                            " b: 1 <= x - y <= 3\nBounds\n x <= 9\n y free\nEnd\n";

TEST(the_plain_model_is_read_as_written)
{
    Model model = parse(plain);
    assert_true(model.maximise && model.constant == 7);
    assert_true(model.program.rows[1].lower == 1 && model.program.rows[1].upper == 3);
    assert_true(model.program.columns[0].range.upper == 9 &&
                range_is_free(model.program.columns[1].range));
    assert_true(model.program.entry_count == 4 && model.program.entries[3].value == -1);
    model_free(&model);
}

TEST(the_dialects_of_lp_agree)
{
    static const char *const dialects[] = {
        "\\* Source Pyomo model name=unknown *\\\n\nmax \nobj:\n+3 x\n+2 y\n+7\n\ns.t.\n\na:\n+1 "
        "x\n+1 y\n"
        "<= 4\n\nb:\n1 <= +1 x\n-1 y\n<= 3\n\nbounds\n   0 <= x <= 9\n   -inf <= y <= +inf\nend\n",
        "maximize\nobj: 7 + 3 x + 2 y\nsubject to\na: 1 x + 1 y <= 4\nb: 1 <= 1 x - 1 y <= "
        "3\nBounds\n"
        "0 <= x <= 9\ny free\nEnd\n",
        "MAXIMISE obj: 3x+2y+7\nST\na: x+y=<4\nb: "
        "3>=x-y>=1\nBOUND\n9>=x\ny>=-infinity\nGENERALS\nx\nEND",
        "Maximize\n obj: 2 x + x + 2 y + 3 + 4\nsuch that\n a: x + y + 1 <= 5\n b: 1 <= x - y <= "
        "3\nBounds\n"
        " x <= 9\n y >= -1e30\nEnd\n",
    };
    for (int i = 0; i < LENGTH(dialects); i++)
        assert_same_text(plain, dialects[i]);
}

TEST(fixed_and_free_mps_agree_with_lp)
{
    assert_same_text(
        plain,
        "NAME\nOBJSENSE\n MAX\nROWS\n N obj\n L a\nLAZYCONS\n G b\nCOLUMNS\n x obj 3 a 1\n x b 1\n"
        " y obj 2 a 1\n y b -1\nRHS\n r obj -7 a 4\n r b 1\nRANGES\n r b 2\nBOUNDS\n"
        " UP d x 9\n FR d y\nENDATA\n");
    assert_same_text(plain,
                     "*SENSE:Maximize\nNAME          M\nROWS\n N  obj\n L  a\n E  b\nCOLUMNS\n"
                     "    x         obj                  3   a                    1\n"
                     "    x         b                    1\n"
                     "    y         obj                  2   a                    1\n"
                     "    y         b                   -1\nRHS\n"
                     "              obj                 -7   a                    4\n"
                     "              b                    3\nRANGES\n"
                     "              b                   -2\nBOUNDS\n"
                     " UP           x                    9\n MI           y\nENDATA\n");
}

TEST(a_marked_integer_without_bounds_is_binary)
{
    assert_same_text("Minimize\n x + y + z + w\nBounds\n x <= 1\n y >= 2\n z <= 5\nEnd\n",
                     "NAME\nROWS\n N c\nCOLUMNS\n m 'MARKER' 'INTORG'\n x c 1\n y c 1\n z c 1\n"
                     " m 'MARKER' 'INTEND'\n w c 1\nBOUNDS\n LO b y 2\n UP b z 5\nENDATA\n");
}

TEST(a_refusal_names_the_line_and_the_cause)
{
    static const struct {
        const char *text, *place, *cause;
    } cases[] = {
        {"Minimize\n x\nSubject To\n a: x >= 1\n", "m:4:", "End"},
        {"Minimize\n x\nSubject To\n shared_a: x >= 1\n shared_a: x <= 2\nEnd\n",
         "m:5:", "shared_a"},
        {"Minimize\n x\nSubject To\n a: x + [ x ^ 2 ] >= 1\nEnd\n", "m:4:", "quadratic"},
        {"Minimize\n x\nSubject To\n a: 1e25 x >= 1\nEnd\n", "m:4:", "1e"},
        {"Minimize\n x\nSubject To\n a: x y >= 1\nEnd\n", "m:4:", "y"},
        {"NAME\nROWS\n N c\nCOLUMNS\n x nowhere 1\nENDATA\n", "m:5:", "nowhere"},
        {"NAME\nROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n UP b y 1\nENDATA\n", "m:7:", "y"},
        {"NAME\nROWS\n N c\nCOLUMNS\n x c 1\n", "m:5:", "ENDATA"},
    };
    for (int i = 0; i < LENGTH(cases); i++) {
        Model model = {0};
        Error error = {0};
        if (model_parse("m", cases[i].text, &model, &error) || error.status != STATUS_INPUT ||
            !strstr(error.text, cases[i].place) || !strstr(error.text, cases[i].cause))
            give_up("case %d: \"%s\"", i, error.text);
        model_free(&model);
    }
}

TEST(writing_loses_no_digit)
{
    for (int seed = 1; seed <= 300; seed++) {
        Sample sample = sample_draw(seed, 4, 6);
        Program *program = &sample.model.program;
        Random random = {(uint64_t)seed};
        for (int k = 0; k < program->entry_count; k++)
            program->entries[k].value *= exp(random_real(&random, -30, 30));
        for (int j = 0; j < program->column_count; j++) {
            program->columns[j].cost /= 3;
            program->columns[j].range.upper += random_real(&random, 0, 1);
        }
        assert_survives_writing(&sample.model);
        sample_free(&sample);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_plain_model_is_read_as_written),
        cmocka_unit_test(the_dialects_of_lp_agree),
        cmocka_unit_test(fixed_and_free_mps_agree_with_lp),
        cmocka_unit_test(a_marked_integer_without_bounds_is_binary),
        cmocka_unit_test(a_refusal_names_the_line_and_the_cause),
        cmocka_unit_test(writing_loses_no_digit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
