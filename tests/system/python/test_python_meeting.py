"""The Python package under seal, and as a host and a division."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pulp
from harness import EXAMPLES
from meeting import MeetingCase
from test_python_pulp import hierplan, variable


def plant(gain, most):
    problem = pulp.LpProblem("plant", pulp.LpMaximize)
    x = variable(problem, "x", 0, most)
    problem += gain * x
    return problem, x


class Meeting(MeetingCase):
    def test_a_sealed_solve_has_each_divisions_own_accounts(self):
        sealed, opened = hierplan.solve(EXAMPLES / "dairy", sealed=True), hierplan.solve(EXAMPLES / "dairy")
        self.assertTrue(sealed.data["sealed"])
        for party, account in opened.accounts.items():
            self.assertClose(sealed.accounts[party].profit, account.profit)

    def test_python_hosts_and_joins(self):
        firm = hierplan.Firm("max")
        firm.add_resource("steel", upper=10)
        for name in ("mill", "shop", "forge"):
            firm.add_division(name)
        (mill, x), (shop, y), (forge, z) = plant(5, 4), plant(2, 8), plant(3, 1)
        shop += y <= 0, "shared_steel"
        forge += z <= -1, "metal"  # it uses one more than it makes
        is_open, codes = Event(), []
        letters = self.here / "letters"

        def join(name, problem, **more):
            def confirm(code):
                codes.append(code)
                return True

            return hierplan.join(problem, letters / f"{name}.invitation", news=False, confirm=confirm, **more)

        with ThreadPoolExecutor(4) as pool:
            host = pool.submit(hierplan.host, firm, invitations=letters, time_limit=60, news=lambda _: is_open.set())
            self.assertTrue(is_open.wait(60))
            with self.assertRaisesRegex(hierplan.InputError, "did you mean shared_steel"):
                join("mill", mill, uses={"stele": x})
            others = [pool.submit(join, "shop", shop), pool.submit(join, "forge", forge, resources={"metal": "steel"})]
            own = join("mill", mill, uses={"steel": x})
            self.assertEqual([other.result().status for other in others], ["optimal"] * 2)
            self.assertEqual((host.result().objective, host.result().data["sealed"]), (31, True))
        self.assertEqual((x.varValue, y.varValue, z.varValue, mill.status), (4, 4, 1, 1))
        self.assertEqual((own.charges, own.accounts["mill"].profit, len(set(codes))), ({"steel": 2}, 12, 1))
        self.assertEqual([row.pi for row in hierplan.adapters.for_pulp.rows_of(shop).values()], [2])

    def test_python_joins_the_program_and_can_say_no(self):
        host = self.host(EXAMPLES / "dairy")
        self.join_all(but=["farm"])
        with self.assertRaisesRegex(hierplan.InputError, "not confirmed"):
            hierplan.join(self.files["farm"], self.here / "letters/farm.invitation", confirm=lambda _: False)
        self.assertIn("farm has left", host.ends(1).said)

    def test_only_true_is_a_yes(self):
        host = self.host(EXAMPLES / "dairy")
        words = (self.files["farm"], self.here / "letters/farm.invitation")
        with self.assertRaisesRegex(hierplan.InputError, "confirm must be a function"):
            hierplan.join(*words, confirm=True)
        self.join_all(but=["farm"])
        with self.assertRaisesRegex(hierplan.InputError, "not confirmed"):
            hierplan.join(*words, confirm=lambda _: "no")
        host.ends(1)

    def test_a_host_that_runs_out_of_time_names_who_is_missing(self):
        result = hierplan.host(EXAMPLES / "wood", invitations=self.here / "letters", time_limit=0.2, news=False)
        self.assertIn("waiting for forest, sawmill and joinery", result.message)
