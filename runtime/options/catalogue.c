/* The commands and their options. The parser and the help both read these tables. */
#include "common/base/limits.h"
#include "common/model/settings.h"
#include "runtime/options/options.h"

/* clang-format off */
const CommandInfo all_commands[COMMAND_COUNT] = {
    {"run", "MODEL", "solve a firm by one method",
     "Solves a firm by one method, with a rank for each party. MODEL is a firm folder, an LP, MPS or "
     "MathProg file, or a guide file of dwsolver. Started plainly it launches mpirun itself; under "
     "mpirun or srun it takes the ranks that it is given.",
     "hierplan run plant.lp --dec plant.dec --out run --trace"},
    {"compare", "MODEL...", "run every method, side by side",
     "Runs every method and variant on one model, and tabulates what each costs in communication "
     "and how much freedom it leaves. The options that choose a method narrow the list, and "
     "--discovery adds to it. Where Newton's discovery finds the plan, column generation runs "
     "beside it, within a budget. The limits hold for each run. In the informed runs each division "
     "discloses its whole model; --central blind leaves them out. Several models, or a family of "
     "hierplan generate with --sizes or --seeds, give one table; there a model file takes its "
     "blocks from the .dec file beside it, if there is one.",
     "hierplan compare firm --latency 20ms --bandwidth 1MB"},
    {"simulate", "MODEL", "plan once, and live through changing periods",
     "Plans once, and then lives through periods in which each party's own data change, by --shock "
     "or by a periods.csv in its folder. The divisions act on their standing instructions, and the "
     "central unit replans when it sees a miss. Without --method, all four run on the same changes.",
     "hierplan simulate firm --shock 1% --periods 100 --replan never"},
    {"check", "MODEL", "read and cut a model, without solving",
     "Reads every party's file, or cuts a whole model. Shows each division's size, who supplies and "
     "who uses each resource, and any warnings of slips.",
     "hierplan check firm"},
    {"split", "MODEL", "cut a whole model into a firm folder",
     "Cuts a whole model into a firm, with a folder for each party that can be handed to its owner "
     "alone. No digit is lost.",
     "hierplan split plant.lp --dec plant.dec --out firm"},
    {"generate", "FAMILY", "make a seeded random firm",
     "Makes a random firm, the same for the same seed. FAMILY is supply (a chain with pass-over "
     "rows), flow (multi-commodity flow), pool (plants on a common pool), periods (a multi-period "
     "plan), trade (regions that trade electricity hour by hour) or sectors (which buy from each "
     "other over years).",
     "hierplan generate supply --divisions 20 --size 30 --seed 1 --out firm"},
    {"audit", "RUN", "show who learned what",
     "Says what each party was told and by whom, what it can deduce and what it never saw. It reads "
     "only the transcripts that --trace left in the run folder.",
     "hierplan audit run --as block2 --messages"},
    {"report", "RUN", "write one HTML page that replays a run",
     "Writes a run or a comparison as one HTML page that works offline. With transcripts, the page "
     "also replays each message and can show the run as one party saw it.",
     "hierplan report run --html run.html"},
    {"predict", "RUN", "tell what a run would take on a cluster",
     "Tells how long a traced run, comparison or simulation would take with a host for each party, "
     "without solving again. It splits the time into the central unit's computing, the divisions' "
     "and the network's. The network is given by latencies and bandwidths, or by a SimGrid platform.",
     "hierplan predict run --latency 50us,20ms --bandwidth 1Gbit"},
    {"host", "FIRM", "be the central unit, for divisions that join from their own machines",
     "Writes an invitation for each division, waits until all have joined, and runs the firm with "
     "them. It needs only the folder central/ of the firm, and no mpirun. The run is sealed, unless "
     "the host and every division say --open.",
     "hierplan host firm --listen 0.0.0.0:7575 --invitations letters --out run"},
    {"join", "MODEL", "take part as one division, by a host's invitation",
     "Dials the host that wrote the invitation, and plans with the others. MODEL is the division's "
     "own file, and stays on this machine. If it is refused, it can be mended and brought again.",
     "hierplan join model.lp --invitation north.invitation --out plan"},
};

enum {
    RUN = 1 << COMMAND_RUN, COMPARE = 1 << COMMAND_COMPARE, SPLIT = 1 << COMMAND_SPLIT,
    GENERATE = 1 << COMMAND_GENERATE, AUDIT = 1 << COMMAND_AUDIT, REPORT = 1 << COMMAND_REPORT,
    SIMULATE = 1 << COMMAND_SIMULATE, CHECK = 1 << COMMAND_CHECK, LIBRARY = 1 << COMMAND_LIBRARY,
    PREDICT = 1 << COMMAND_PREDICT,
    HOST = 1 << COMMAND_HOST, JOIN = 1 << COMMAND_JOIN,
    LAUNCH = RUN | COMPARE | SIMULATE, WRITE = LAUNCH | HOST, SOLVE = WRITE | LIBRARY,
    SHOCK = LAUNCH | LIBRARY, READ = SHOCK | SPLIT | CHECK, LIVE = SIMULATE | LIBRARY,
    MEET = HOST | JOIN | LIBRARY,
};

/* Each unit is followed by its factor. */
static const char *const times[] = {
    "s", "1", "ms", "1e-3", "us", "1e-6", "µs", "1e-6", "ns", "1e-9", "sec", "1", "m", "60", "min", "60",
    "h", "3600", "hr", "3600", "d", "86400", NULL};
static const char *const rates[] = {
    "B", "1", "MB", "1e6", "kB", "1e3", "KB", "1e3", "GB", "1e9", "KiB", "1024", "MiB", "1048576",
    "GiB", "1073741824", "bit", "0.125", "kbit", "125", "Kbit", "125", "Mbit", "125e3", "Gbit", "125e6",
    "bps", "0.125", "kbps", "125", "Kbps", "125", "Mbps", "125e3", "Gbps", "125e6", "kb", "125",
    "Mb", "125e3", "Gb", "125e6", "mbit", "125e3", "gbit", "125e6", NULL};
static const char *const shares[] = {"", "1", "%", "0.01", NULL};

#define AT(field) offsetof(Options, field)

const Option all_options[] = {
    {"--dec", "FILE", KIND_TEXT, AT(input.dec), READ, "the blocks of a model file: .dec, .blk or .block"},
    {"--pattern", "REGEX", KIND_TEXT, AT(input.pattern), READ,
     "blocks by row name: the first group names the division"},
    {"--variables", "REGEX", KIND_TEXT, AT(input.variables), READ,
     "owners by variable name: a row is shared unless its variables have one owner"},
    {"--divisions", "N", KIND_COUNT, AT(divisions), READ,
     "find N blocks; without any of these four, N is chosen too", NULL, 1, MAX_DIVISIONS},
    {"--write-dec", "FILE", KIND_TEXT, AT(input.write_dec), LAUNCH | SPLIT | CHECK,
     "write the blocks as a .dec file"},
    {"--data", "FILE", KIND_TEXT, AT(input.data), READ, "the data of a MathProg model"},
    {"--sizes", "LIST", KIND_TEXT, AT(study.sizes), COMPARE,
     "of a family: divisions, each perhaps with a size, as in 10,100 or 10x30,100x30 (4x10)"},
    {"--seeds", "LIST", KIND_TEXT, AT(study.seeds), COMPARE, "of a family, as in 1,2,3 (1)"},
    {"--shock", "X", KIND_AMOUNT, AT(simulation.shock), SHOCK,
     "each period, the data move by up to this share, as in 0.01 or 1%", shares},
    {"--shock-on", "LIST", KIND_CHOICES, AT(simulation.shock_on), SHOCK,
     "which data: any of limits (the divisions' own), costs and resources", shock_names, .preset = "limits"},
    {"--period", "N", KIND_COUNT, AT(simulation.period), RUN | COMPARE | LIBRARY,
     "solve the firm as it stands in that period of a simulation", NULL, 1, MAX_PERIODS},
    {"--periods", "T", KIND_COUNT, AT(simulation.periods), LIVE,
     "how many (the last in any periods.csv, or else 12)", NULL, 1, MAX_PERIODS},
    {"--seed", "S", KIND_COUNT, AT(seed), SHOCK, "of the shocks", NULL, 0, 2147483647, "1"},
    {"--replan", "WHEN", KIND_CHOICE, AT(simulation.replan), LIVE, "when to plan again", replan_names},
    {"--repair", "WAY", KIND_CHOICE, AT(simulation.repair), LIVE,
     "whether a miss first goes back along the order, for each to shrink", repair_names},
    {"--penalty", "X", KIND_AMOUNT, AT(simulation.penalty), LIVE,
     "a loss charges a broken row at so many times its price", shares, .preset = "10"},
    {"--tolerance", "X", KIND_AMOUNT, AT(simulation.tolerance), LIVE, "a larger gap is a miss", shares,
     .preset = "0.1%"},
    {"--listen", "HOST:PORT", KIND_TEXT, AT(meeting.listen), HOST | LIBRARY,
     "where to listen; port 0 takes a free one (a free port on loopback)"},
    {"--address", "HOST", KIND_TEXT, AT(meeting.address), HOST | LIBRARY,
     "what the divisions should dial, if that differs; it may have a :PORT"},
    {"--invitations", "DIR", KIND_TEXT, AT(meeting.invitations), HOST | LIBRARY, "where to write them",
     .preset = "invitations"},
    {"--standing", "", KIND_FLAG, AT(meeting.standing), HOST | LIBRARY,
     "keep the keys beside the invitations, so that these serve the next run too"},
    {"--revoke", "NAME", KIND_TEXT, AT(meeting.revoke), HOST | LIBRARY,
     "with --standing: void that division's invitation, and write a new one"},
    {"--terms", "JSON", KIND_TEXT, AT(meeting.terms), LIBRARY, "what a host writes into the invitations"},
    {"--facts", "JSON", KIND_TEXT, AT(meeting.facts), LIBRARY, "what the parties of a meeting must agree on"},
    {"--invitation", "FILE", KIND_TEXT, AT(meeting.invitation), JOIN | LIBRARY, "the one that the host wrote"},
    {"--confirm", "", KIND_FLAG, AT(meeting.confirm), JOIN,
     "send no figure before a yes, that the others see the same code"},
    {"--patience", "S", KIND_AMOUNT, AT(meeting.patience), MEET,
     "the run ends if a party is silent for so long", times, 1, .preset = "60"},
    {"--open", "", KIND_FLAG, AT(meeting.open), MEET,
     "let the central unit hear each division's own figures, if all agree"},
    {"--central", "KIND", KIND_CHOICE, AT(central), JOIN,
     "whether the division may be asked for its whole model", central_names},
    {"--sealed", "", KIND_FLAG, AT(sealed), SOLVE | CHECK | JOIN,
     "the central unit hears only sums over the divisions"},
    {"--method", "NAME", KIND_CHOICE, AT(method), SOLVE, "how to delegate", method_names},
    {"--ties", "RULE", KIND_CHOICE, AT(ties), SOLVE, "what settles a division's ties", ties_names},
    {"--central", "KIND", KIND_CHOICE, AT(central), SOLVE,
     "whether divisions hide their models or send them", central_names},
    {"--route", "WAY", KIND_CHOICE, AT(route), SOLVE, "how remainders travel", route_names},
    {"--remainders", "FORM", KIND_CHOICE, AT(remainders), SOLVE,
     "whether a division can read the remainders that it only passes on", remainders_names},
    {"--settled", "RULE", KIND_CHOICE, AT(settled), SOLVE,
     "a row is settled when no later division plans to use it, or touches it", settled_names},
    {"--discovery", "KIND", KIND_CHOICE, AT(discovery), SOLVE, "how prices are found; compare takes a list, for a row each",
     discovery_names},
    {"--only", "LIST", KIND_TEXT, AT(study.only), COMPARE | LIBRARY,
     "just these rows, by label or method, as in hierarchical,dantzig-wolfe"},
    {"--gap", "G", KIND_AMOUNT, AT(gap), RUN | HOST | LIBRARY,
     "a plan within this share of the bound will do; it is handed over as goals", shares, 1},
    {"--claim", "NAME=FILE", KIND_TEXT, AT(claim), RUN | COMPARE | LIBRARY,
     "that division answers and acts by this model, and keeps its true accounts too"},
    {"--claim", "FILE", KIND_TEXT, AT(claim), JOIN, "answer and act by this model, and keep true accounts too"},
    {"--order", "A,B,C", KIND_TEXT, AT(order), SOLVE, "impose an order of the divisions"},
    {"--ranks", "N", KIND_COUNT, AT(ranks), LAUNCH,
     "one a party up to 16 divisions, fewer beyond; 1 is a single process", NULL, 1, 1024},
    {"--time-limit", "S", KIND_AMOUNT, AT(time_limit), SOLVE, "stop after S seconds, or as in 2m or 1h", times, 1},
    {"--max-rounds", "N", KIND_COUNT, AT(max_rounds), SOLVE, "stop after N rounds of prices",
     NULL, 1, 1000000000},
    {"--latency", "S", KIND_AMOUNT, AT(network.latency), SOLVE,
     "also time the messages on a network with this delay, as in 0.02 or 20ms", times},
    {"--bandwidth", "B", KIND_AMOUNT, AT(network.bandwidth), SOLVE,
     "and with so many bytes a second, as in 1e6, 1MB or 100Mbit", rates, 1},
    {"--out", "RUN", KIND_TEXT, AT(output.out), SOLVE | JOIN, "keep the result, the traffic and each party's plan"},
    {"--trace", "", KIND_FLAG, AT(output.trace), SOLVE | JOIN, "with --out: keep each party's transcript and times too"},
    {"--html", "FILE", KIND_TEXT, AT(output.html), WRITE | JOIN, "write the page of hierplan report"},
    {"--divisions", "P", KIND_COUNT, AT(divisions), GENERATE, "how many divisions",
     NULL, 1, MAX_DIVISIONS, "4"},
    {"--size", "N", KIND_COUNT, AT(size), GENERATE,
     "activities in a division; or nodes of flow, hours of trade, years of sectors", NULL, 1, 100000, "10"},
    {"--seed", "S", KIND_COUNT, AT(seed), GENERATE, "the seed", NULL, 0, 2147483647, "1"},
    {"--out", "FIRM", KIND_TEXT, AT(output.out), SPLIT | GENERATE, "the firm folder to make"},
    {"--as", "PARTY", KIND_TEXT, AT(output.as), AUDIT, "one party alone"},
    {"--messages", "", KIND_FLAG, AT(output.messages), AUDIT, "list the decoded messages"},
    {"--as", "PARTY", KIND_TEXT, AT(output.as), REPORT, "a page made of that party's transcript alone"},
    {"--html", "FILE", KIND_TEXT, AT(output.html), REPORT,
     "where to write (RUN/report.html, or RUN/PARTY/report.html)"},
    {"--out", "FILE", KIND_TEXT, AT(output.html), REPORT, "the same as --html"},
    {"--latency", "LIST", KIND_TEXT, AT(network.latencies), PREDICT, "delays of a message, as in 1ms,20ms",
     .preset = "50us"},
    {"--bandwidth", "LIST", KIND_TEXT, AT(network.bandwidths), PREDICT, "of each host's link, as in 10MB,1Gbit",
     .preset = "1Gbit"},
    {"--platform", "FILE", KIND_TEXT, AT(network.platform), PREDICT, "a SimGrid platform, with topology and contention"},
    {"--json", "", KIND_FLAG, AT(output.json), WRITE | JOIN | AUDIT | CHECK | PREDICT, "JSON alone on standard output"},
    {"--csv", "", KIND_FLAG, AT(output.csv), WRITE | PREDICT,
     "CSV alone on standard output, a line for each run or period"},
    {"--markdown", "", KIND_FLAG, AT(output.markdown), COMPARE, "one table in Markdown"},
    {"--latex", "", KIND_FLAG, AT(output.latex), COMPARE, "one table in LaTeX"},
    {"--quiet", "", KIND_FLAG, AT(output.quiet), WRITE | JOIN | CHECK | SPLIT | GENERATE | AUDIT | REPORT | PREDICT,
     "no progress and no notes"},
    {NULL},
};
/* clang-format on */
