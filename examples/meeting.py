"""Three countries plan a week under seal, in four processes. Start the host first:

python3 meeting.py host, and then python3 meeting.py Denmark, and the same for Germany and Norway."""

import sys

import countries
import hierplan

party = sys.argv[1]
if party == "host":
    grid = hierplan.Grid(countries.COUNTRIES, borders=countries.BORDERS, snapshots=countries.HOURS)
    print(f"The total cost is {hierplan.host(grid, invitations='letters', time_limit=300).objective:.0f}")
else:
    network = countries.network_of(party)
    result = hierplan.join(network, f"letters/{party}.invitation", borders=countries.borders_of(party))
    print(f"{party} gains {result.accounts[party].gain:.0f}")
