/* The commands and their options. The parser and the help both read these tables. */
#include "common/limits.h"
#include "common/settings.h"
#include "runtime/options.h"

/* clang-format off */
const CommandInfo all_commands[COMMAND_COUNT] = {
    {"run", "MODEL", "solve a firm by one method",
     "Solves a firm by one method, with a rank for each party. MODEL is a firm folder, an LP, MPS or "
     "MathProg file, or a guide file of dwsolver. Started plainly it launches mpirun itself; under "
     "mpirun or srun it takes the ranks that it is given.",
     "hierplan run plant.lp --dec plant.dec --out run --trace"},
    {"compare", "MODEL", "run every method, side by side",
     "Runs every method and variant on one model, and tabulates what each costs in communication "
     "and how much freedom it leaves. --method, --ties, --central and --route narrow the list. "
     "The limits hold for each run.",
     "hierplan compare firm --latency 20ms --bandwidth 1MB"},
    {"split", "MODEL", "cut a whole model into a firm folder",
     "Cuts a whole model into a firm, with a folder for each party that can be handed to its owner "
     "alone. No digit is lost.",
     "hierplan split plant.lp --dec plant.dec --out firm"},
    {"generate", "FAMILY", "make a seeded random firm",
     "Makes a random firm, the same for the same seed. FAMILY is supply (a chain with pass-over "
     "rows), flow (multi-commodity flow), pool (plants on a common pool) or periods (a multi-period "
     "plan).",
     "hierplan generate supply --divisions 20 --size 30 --seed 1 --out firm"},
    {"audit", "RUN", "show who learned what",
     "Says what each party was told and by whom, what it can deduce and what it never saw. It reads "
     "only the transcripts that --trace left in the run folder.",
     "hierplan audit run --as block2 --messages"},
    {"report", "RUN", "write one HTML page that replays a run",
     "Writes a run or a comparison as one HTML page that works offline. With transcripts, the page "
     "also replays each message and can show the run as one party saw it.",
     "hierplan report run --html run.html"},
};

enum {
    RUN = 1 << COMMAND_RUN, COMPARE = 1 << COMMAND_COMPARE, SPLIT = 1 << COMMAND_SPLIT,
    GENERATE = 1 << COMMAND_GENERATE, AUDIT = 1 << COMMAND_AUDIT, REPORT = 1 << COMMAND_REPORT,
    LIBRARY = 1 << COMMAND_LIBRARY,
    WRITE = RUN | COMPARE, SOLVE = WRITE | LIBRARY, READ = SOLVE | SPLIT,
};

/* Each unit is followed by its factor. */
static const char *const times[] = {"s", "1", "ms", "1e-3", "us", "1e-6", "min", "60", NULL};
static const char *const rates[] = {"B", "1", "kB", "1e3", "MB", "1e6", "GB", "1e9", NULL};

#define AT(field) offsetof(Options, field)

const Option all_options[] = {
    {"--dec", "FILE", KIND_TEXT, AT(dec), READ, "the blocks of a model file: .dec, .blk or .block"},
    {"--pattern", "REGEX", KIND_TEXT, AT(pattern), READ,
     "blocks by row name: the first group names the division"},
    {"--divisions", "N", KIND_COUNT, AT(divisions), READ,
     "find N blocks; without any of these three, N is chosen too", NULL, 1, MAX_DIVISIONS},
    {"--write-dec", "FILE", KIND_TEXT, AT(write_dec), WRITE | SPLIT, "write the blocks as a .dec file"},
    {"--data", "FILE", KIND_TEXT, AT(data), READ, "the data of a MathProg model"},
    {"--method", "NAME", KIND_CHOICE, AT(method), SOLVE, "how to delegate", method_names},
    {"--ties", "RULE", KIND_CHOICE, AT(ties), SOLVE, "what settles a division's ties", ties_names},
    {"--central", "KIND", KIND_CHOICE, AT(central), SOLVE,
     "whether divisions hide their models or send them", central_names},
    {"--route", "WAY", KIND_CHOICE, AT(route), SOLVE, "how remainders travel", route_names},
    {"--remainders", "FORM", KIND_CHOICE, AT(remainders), SOLVE,
     "whether a division can read the remainders that it only passes on", remainders_names},
    {"--settled", "RULE", KIND_CHOICE, AT(settled), SOLVE,
     "a row is settled when no later division plans to use it, or touches it", settled_names},
    {"--discovery", "KIND", KIND_CHOICE, AT(discovery), SOLVE, "how prices are found", discovery_names},
    {"--order", "A,B,C", KIND_TEXT, AT(order), SOLVE, "impose an order of the divisions"},
    {"--ranks", "N", KIND_COUNT, AT(ranks), WRITE,
     "one a party up to 16 divisions, fewer beyond; 1 is a single process", NULL, 1, 1024},
    {"--time-limit", "S", KIND_AMOUNT, AT(time_limit), SOLVE, "stop after S seconds", times},
    {"--max-rounds", "N", KIND_COUNT, AT(max_rounds), SOLVE, "stop after N rounds of prices",
     NULL, 1, 1000000000},
    {"--latency", "S", KIND_AMOUNT, AT(latency), SOLVE,
     "also time the messages on a network with this delay, as in 0.02 or 20ms", times},
    {"--bandwidth", "B", KIND_AMOUNT, AT(bandwidth), SOLVE,
     "and with so many bytes a second, as in 1e6 or 1MB", rates},
    {"--out", "RUN", KIND_TEXT, AT(out), WRITE, "keep the result, the traffic and each party's plan"},
    {"--trace", "", KIND_FLAG, AT(trace), WRITE, "with --out: keep each party's transcript too"},
    {"--html", "FILE", KIND_TEXT, AT(html), WRITE, "write the page of hierplan report"},
    {"--divisions", "P", KIND_COUNT, AT(divisions), GENERATE, "how many divisions (4)",
     NULL, 1, MAX_DIVISIONS},
    {"--size", "N", KIND_COUNT, AT(size), GENERATE,
     "activities in a division, or nodes in the flow network (10)", NULL, 1, 100000},
    {"--seed", "S", KIND_COUNT, AT(seed), GENERATE, "the seed (1)", NULL, 0, 2147483647},
    {"--out", "FIRM", KIND_TEXT, AT(out), SPLIT | GENERATE, "the firm folder to make"},
    {"--as", "PARTY", KIND_TEXT, AT(as), AUDIT, "one party alone"},
    {"--messages", "", KIND_FLAG, AT(messages), AUDIT, "list the decoded messages"},
    {"--as", "PARTY", KIND_TEXT, AT(as), REPORT, "a page made of that party's transcript alone"},
    {"--html", "FILE", KIND_TEXT, AT(html), REPORT,
     "where to write (RUN/report.html, or RUN/PARTY/report.html)"},
    {"--out", "FILE", KIND_TEXT, AT(html), REPORT, "the same as --html"},
    {"--json", "", KIND_FLAG, AT(json), WRITE | AUDIT, "JSON alone on standard output"},
    {"--csv", "", KIND_FLAG, AT(csv), WRITE, "CSV alone on standard output, a line for each run"},
    {"--quiet", "", KIND_FLAG, AT(quiet), WRITE | SPLIT | GENERATE | AUDIT | REPORT, "no progress and no notes"},
    {NULL},
};
/* clang-format on */
