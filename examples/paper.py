"""A paper's table and figure: the hierarchy, Dantzig-Wolfe, ADMM and a rule of its own, on one firm.

python3 paper.py FIRM writes table.csv and figure.svg."""

import sys

import hierplan


def walras(market: hierplan.Market) -> list[float]:
    """Each charge rises with its excess demand, by steps that shrink."""
    charges = [0.0] * len(market.resources)
    for k in range(100):
        answer = market.ask(charges)
        charges = [c + 0.01 * e / (k + 1) for c, e in zip(charges, answer.excess)]
    return charges


runs = hierplan.compare(sys.argv[1], discovery=["auto", "dantzig-wolfe", "admm", walras])
table = runs.to_frame()[["objective", "rounds", "rule_rounds", "rounds_to_1e-4", "bytes_to_1e-4", "dictated"]]
table.to_csv("table.csv")
runs.plot_convergence("bytes").figure.savefig("figure.svg")
print(table.to_string())
