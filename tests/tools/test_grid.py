"""Owners with their own networks, against PyPSA's own solve of the merged one."""

import logging
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import hierplan
import numpy
import pandas
import pypsa
from harness import EXAMPLES, Case

logging.disable(logging.WARNING)
HOURS = pandas.date_range("2030-06-01", periods=6, freq="h")
CAP = 900


def add_owner(network, k, count, seed, branch):
    """Owner k lies between the borders k and k + 1 of a ring. The first cannot meet its load alone."""
    random = numpy.random.default_rng([seed, k])
    home = f"home{k}"
    network.add("Bus", home, v_nom=380)
    network.add("Load", home, bus=home, p_set=random.uniform(200, 500, len(HOURS)))
    gas = {"p_nom": 900 if k else 150, "marginal_cost": random.uniform(40, 90), "efficiency": random.uniform(0.3, 0.6)}
    network.add("Generator", f"gas{k}", bus=home, carrier="gas", **gas)
    if k > 0:
        wind = {"p_max_pu": random.uniform(0.05, 0.9, len(HOURS)), "capital_cost": random.uniform(250, 400)}
        network.add("Generator", f"wind{k}", bus=home, p_nom_extendable=True, **wind)
        store = {"p_nom": 60, "max_hours": 3, "efficiency_store": 0.9, "marginal_cost": random.uniform(0.1, 1)}
        network.add("StorageUnit", f"store{k}", bus=home, cyclic_state_of_charge=True, **store)
    for border in (f"border{k}", f"border{(k + 1) % count}"):
        if border not in network.buses.index:
            network.add("Bus", border, v_nom=380)
        size = random.uniform(250, 400)
        kind = {"s_nom": size, "x": random.uniform(5, 30)} if branch == "Line" else {"p_nom": size, "p_min_pu": -1}
        network.add(branch, f"{home}-{border}", bus0=home, bus1=border, **kind)


def build(owners, count, seed, branch):
    network = pypsa.Network()
    network.set_snapshots(HOURS)
    network.add("Carrier", "gas", co2_emissions=0.2)
    for k in owners:
        add_owner(network, k, count, seed, branch)
    network.add("GlobalConstraint", "co2", sense="<=", constant=CAP / 2 * len(owners))
    return network


def system(count, seed=1, branch="Line"):
    networks = {f"owner{k}": build([k], count, seed, branch) for k in range(count)}
    return networks, [f"border{k}" for k in range(count)]


def own_borders(network):
    return [bus for bus in network.buses.index if bus.startswith("border")]


class Owners(Case):
    def setUp(self):
        super().setUp()
        self.enterContext(warnings.catch_warnings(action="ignore", category=FutureWarning))

    def assert_as_merged(self, networks, objective, seed=1, branch="Line"):
        merged = build(range(len(networks)), len(networks), seed, branch)
        merged.optimize(log_to_console=False, include_objective_constant=True)
        self.assertClose(objective, merged.objective)
        for network in networks.values():
            pairs = [(network.buses_t.marginal_price, merged.buses_t.marginal_price)]
            for own, whole in pairs + ([(network.lines_t.p0, merged.lines_t.p0)] if branch == "Line" else []):
                numpy.testing.assert_allclose(own, whole[own.columns], atol=1e-4)

    def test_rings_of_two_to_six_owners(self):
        for count, branch, sealed in ((2, "Link", True), (3, "Line", False), (3, "Line", True), (6, "Line", True)):
            with self.subTest(count=count, branch=branch, sealed=sealed):
                networks, borders = system(count, count, branch)
                result = hierplan.solve(networks, borders=borders, limits=["co2"], sealed=sealed)
                self.assert_as_merged(networks, result.objective, count, branch)
                self.assertIsNone(result.accounts["owner0"].gain)
                self.assertClose(sum(account.net for account in result.accounts.values()), result.objective)

    def test_the_gains_add_up_to_the_saving(self):
        for limits in (["co2"], {"co2": 1200}):
            networks, borders = system(3)
            networks["owner0"].generators.loc["gas0", "p_nom"] = 900
            networks["owner0"].global_constraints.loc["co2", "constant"] = 2000
            result = hierplan.solve(networks, borders=borders, limits=limits)
            for network in networks.values():
                network.optimize(log_to_console=False, include_objective_constant=True)
            saving = sum(network.objective for network in networks.values()) - result.objective
            gains = sum(result.accounts[owner].gain for owner in networks)
            self.assertClose(gains + result.accounts["central"].profit, saving)

    def test_slips_are_refused(self):
        def spoil(change, words):
            networks, borders = system(3)
            change(networks["owner1"], borders)
            with self.assertRaisesRegex(hierplan.InputError, words):
                hierplan.solve(networks, borders=borders)

        spoil(lambda network, borders: borders.append("home1"), "border home1 needs two owners")
        spoil(lambda network, borders: network.set_snapshots(HOURS[:3]), "owner1 has the snapshots 3")
        spoil(lambda network, borders: network.buses.update(pandas.DataFrame({"v_nom": 220}, ["border1"])), "220 kV")
        spoil(lambda network, borders: network.snapshot_weightings.replace(1.0, 2.0, inplace=True), "weightings")

    def meet(self, networks, borders):
        """Each party's future."""
        pool = self.enterContext(ThreadPoolExecutor(len(networks) + 1))
        grid = hierplan.Grid(networks, borders=borders, snapshots=HOURS, limits=["co2"])
        parties = [pool.submit(hierplan.host, grid, invitations=self.here, news=False, time_limit=60)]
        for owner, network in networks.items():
            while not (letter := self.here / f"{owner}.invitation").exists():
                time.sleep(0.05)
            words = {"borders": own_borders(network), "limits": ["co2"], "news": False}
            parties.append(pool.submit(hierplan.join, network, letter, **words))
        return parties

    def test_a_sealed_meeting_round_a_loop_of_lines(self):
        networks, borders = system(3)
        host, *owners = (party.result() for party in self.meet(networks, borders))
        self.assertTrue(host.data["sealed"])
        self.assert_as_merged(networks, host.objective)
        self.assertGreater(owners[1].accounts["owner1"].gain, -numpy.inf)

    def test_the_example_in_four_processes(self):
        def start(party):
            words = [sys.executable, "-B", EXAMPLES / "meeting.py", party]
            process = self.enterContext(subprocess.Popen(words, cwd=self.here, stdout=subprocess.PIPE, text=True))
            self.addCleanup(process.kill)
            return process

        parties = [start("host")]
        for country in ("Denmark", "Germany", "Norway"):
            while not (self.here / f"letters/{country}.invitation").exists() and parties[0].poll() is None:
                time.sleep(0.05)
            parties.append(start(country))
        for party in parties:
            self.assertGreater(float(party.communicate(timeout=300)[0].split()[-1]), 0)

    def test_a_meeting_refuses_a_border_with_one_owner(self):
        networks, borders = system(3)
        with self.assertRaisesRegex(hierplan.InputError, "border Vigy needs two owners"):
            self.meet(networks, [*borders, "Vigy"])[0].result()
