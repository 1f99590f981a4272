#include "cli/console.h"

#include "cli/launcher.h"
#include "common/base/clock.h"
#include "common/base/memory.h"
#include "common/base/number.h"
#include "proto/transport_mpi.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

enum { LASTING_ROUNDS = 12 };

bool console_is_terminal(int stream)
{
    const char *term = getenv("TERM");
    if (term && strcmp(term, "dumb") == 0)
        return false;
    return mpi_was_launched() ? launcher_has_terminal(stream) : isatty(stream) != 0;
}

bool console_write(const Buffer *text, Error *error)
{
    return (fwrite(buffer_text(text), 1, text->size, stdout) == text->size &&
            fflush(stdout) == 0) ||
           fail(error, STATUS_INTERNAL, "cannot write to standard output: %s", strerror(errno));
}

void console_hear(void *context, const Error *error, bool speaks)
{
    (void)context;
    for (const char *line = error->warnings; *line; line += strcspn(line, "\n") + 1)
        fprintf(stderr, "hierplan: warning: %.*s\n", (int)strcspn(line, "\n"), line);
    if (error->unshown > 0)
        fprintf(stderr, "hierplan: and %d more warnings\n", error->unshown);
    if (speaks)
        console_error(error);
}

void console_warnings(Error *error)
{
    console_hear(NULL, error, false);
    error_forget_warnings(error);
}

void console_error(const Error *error)
{
    fprintf(stderr, "hierplan: %s\n", error->text);
}

void console_banner(void *context, const Run *run)
{
    (void)context;
    const Firm *firm = run->firm;
    char *label = run_label(&run->settings);
    fprintf(stderr, "%s: %s, %d division%s, %d shared row%s; %s on %d rank%s\n", run->model,
            firm->model.maximise ? "maximise" : "minimise", firm->divisions.count,
            plural(firm->divisions.count), firm->model.rows.count, plural(firm->model.rows.count),
            label, run->ranks, plural(run->ranks));
    free(label);
}

static Digits or_dash(double value, int digits)
{
    return isfinite(value) ? number_short(value, digits) : (Digits){"-"};
}

static bool is_live(const Result *result)
{
    return result->search.round_count > LASTING_ROUNDS && console_is_terminal(STDERR_FILENO);
}

static double relative_gap(double bound, double plan)
{
    double size = larger(fabs(plan), fabs(bound)), gap = fabs(plan - bound);
    if (!isfinite(size))
        return NAN;
    return gap <= TOL_CLOSED * size ? 0 : gap / size;
}

/* ADMM's rounds are many and quick. It has no cost to show until its end. */
static void show_admm_round(const Result *result)
{
    static double last_shown;
    const Round *round = &result->search.rounds[result->search.round_count - 1];
    bool is_first = isnan(round->estimate.worst_row);
    if (is_first || clock_now() < last_shown + 1)
        return;
    last_shown = clock_now();
    fprintf(stderr, "  %5d  worst row %9s, prices change by %9s %13s%s%s",
            result->search.round_count, number_short(round->estimate.worst_row, 2).text,
            number_short(round->estimate.price_change, 2).text, number_grouped(round->bytes).text,
            round->tie_break ? "  breaking ties" : "  ADMM",
            console_is_terminal(STDERR_FILENO) ? "\033[K\r" : "\n");
}

/* A round of prices has a proved bound and a plan. Other rounds have only estimates. */
bool console_round(void *context, const Run *run, const Result *result)
{
    static const char *const remarks[] = {[ROUND_PRICES] = "",
                                          [ROUND_QUOTAS] = "  quotas, as estimated",
                                          [ROUND_STEP] = "  Newton's step, as estimated",
                                          [ROUND_CROSSOVER] = "  crossover",
                                          [ROUND_PULL] = ""};
    (void)context;
    const Round *round = &result->search.rounds[result->search.round_count - 1];
    if (result->search.round_count == 1)
        fprintf(stderr, "  %5s %17s %17s %9s %13s\n", "round", "bound", "objective", "gap",
                "bytes");
    if (round->kind == ROUND_ADMM) {
        show_admm_round(result);
        return true;
    }
    bool is_estimated = round->kind != ROUND_PRICES && !round->tie_break;
    if (round->kind == ROUND_WITHIN_STEP || (is_estimated && isnan(round->estimate.cost)))
        return true;
    double bound = run_total(run, round->bounds.lower);
    double cost = run_total(run, is_estimated ? round->estimate.cost : round->bounds.upper);
    double gap = is_estimated ? round->estimate.gap : relative_gap(bound, cost);
    fprintf(stderr, "  %5d %17s %17s %9s %13s%s%s", result->search.round_count,
            or_dash(bound, 10).text, or_dash(cost, 10).text, or_dash(gap, 2).text,
            number_grouped(round->bytes).text,
            round->tie_break ? "  breaking ties" : remarks[round->kind],
            is_live(result) ? "\033[K\r" : "\n");
    return true;
}

void console_end_rounds(const Result *result)
{
    fputs(is_live(result) ? "\n\n" : "\n", stderr);
}
