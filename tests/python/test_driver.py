"""The Python `minizinc` package drives choco. MZN_SOLVER_PATH must lead to a registered one."""

import unittest
from datetime import timedelta
from itertools import pairwise

from minizinc import Instance, Model, Solver, Status

RULER = """
include "all_different.mzn";
int: n;
array [1..n] of var 0..n * n: mark;
constraint mark[1] = 0 /\\ forall (i in 2..n) (mark[i - 1] < mark[i]);
constraint all_different([mark[j] - mark[i] | i, j in 1..n where i < j]);
solve :: int_search(mark, input_order, indomain_min) minimize mark[n];
"""


def instance(text: str) -> Instance:
    model = Model()
    model.add_string(text)
    return Instance(Solver.lookup("rs.choco"), model)


class Driver(unittest.TestCase):
    def test_all_solutions(self) -> None:
        result = instance("var 1..3: x; var 1..3: y; constraint x < y;").solve(all_solutions=True)
        self.assertEqual(result.status, Status.ALL_SOLUTIONS)
        self.assertEqual(sorted((s.x, s.y) for s in result.solution), [(1, 2), (1, 3), (2, 3)])

    def test_intermediate_solutions_and_statistics(self) -> None:
        result = instance(RULER + "n = 6;").solve(intermediate_solutions=True)
        lengths = [solution.objective for solution in result.solution]
        self.assertEqual((result.status, lengths[-1]), (Status.OPTIMAL_SOLUTION, 17))
        self.assertTrue(len(lengths) > 1 and all(a > b for a, b in pairwise(lengths)))
        self.assertIsInstance(result.statistics["failures"], int)
        self.assertIsInstance(result.statistics["solveTime"], timedelta)

    def test_a_time_limit_keeps_the_best_solution(self) -> None:
        result = instance(RULER + "n = 16;").solve(time_limit=timedelta(seconds=4))
        self.assertEqual((result.status, len(result["mark"])), (Status.SATISFIED, 16))

    def test_floats(self) -> None:
        result = instance("var 0.0..2.0: x; constraint x * x <= 2.0; solve maximize x;").solve()
        self.assertAlmostEqual(result["x"], 2**0.5, places=5)

    def test_an_unbounded_objective(self) -> None:
        result = instance("var int: x; var int: y; constraint x < y; solve maximize x;").solve()
        self.assertEqual(result.status, Status.UNBOUNDED)


if __name__ == "__main__":
    unittest.main()
