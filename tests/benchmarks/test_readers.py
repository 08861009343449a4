"""Each public format on a file so small that its optimum can be worked out by eye."""

from functools import partial

import pytest

from benchmarks import readers
from benchmarks.suites import write_suites
from solvers.formats.documents import parse_problem
from solvers.formats.files import read_problem
from tests.solvers.engines.brute_force import optimum

CROSSING = "2 2\n0 2 1 2\n1 2 0 2\n"
PSPLIB = """PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           4
   4        1          0
*****
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
-----
  1      1     0       0
  2      1     3       2
  3      1     4       2
  4      1     0       0
*****
RESOURCEAVAILABILITIES:
  R 1
    3
*****
"""
CICIRELLO = """Problem Instance: 1
Problem Size: 2
Begin Problem Specification
Process Times:\n3\n4\nWeights:\n1\n5\nDuedates:\n4\n6
Setup Times:\n-1 0 1\n-1 1 2\n0 1 1\n1 0 3
End Problem Specification
"""
STATION = "NOP: 3\nNINT: 2\n0 2 2\n2 300000 1\n1 2 2\n2 2 2\n3 3 2\n"


@pytest.mark.parametrize(
    ("read", "text", "best"),
    [
        # One operator does all four steps in turn.
        (partial(readers.operators, count=1), CROSSING, 8),
        # Both are due at 13 and weigh 2. The second is 7 late.
        (readers.jobshop_due, "2 1\n0 10\n0 10\n", 14),
        # The two activities cannot share the resource.
        (readers.psplib, PSPLIB, 7),
        # The first listed activity, of 3, follows the one of 4.
        (readers.patterson, "4 1\n9\n0 0 1 3\n3 1 1 4\n4 1\n1 2\n0 0 0\n", 7),
        # One takes what the other gives.
        (readers.inventory, "4 1 1\n9 0\n0 0 5 5 2 2 3\n3 1 2 0 1 4\n4 1 0 2 1 4\n0 0 0 0 0\n", 7),
        # The short jobs run side by side while there are two units, and the long one from 2 to 5.
        (readers.varying_capacity, STATION, 3),
        # Both are quick on the first machine: 2, a changeover of 1, and 3.
        (readers.parallel_setups, "2 2 1\n2\n0 2 1 9\n0 3 1 9\nSSD\nM0\n0 1\n5 0\nM1\n0 1\n1 0\n", 6),
        # The heavy job ends on time at 6, and the other at 12.
        (readers.setups_due, CICIRELLO, 8),
        # Both are cut at once, and then queue.
        (readers.hybrid, "2\n2\n2 1\n3 1\n3 1\n", 5),
        (readers.flowshop_setups, "2\n1\n3\n4\n0 5\n2 0\n", 9),
        (readers.no_wait, "2\n3\n1 4 1\n1 4 1\n", 10),
    ],
)
def test_a_public_file_is_read_as_its_authors_mean_it(read, text, best):
    assert optimum(parse_problem(read(text))).objective == best


def test_the_files_that_are_there_are_written_with_their_references(tmp_path, capsys):
    source = tmp_path / "1MSTDC/problem_instances/i120_5_1.txt"
    source.parent.mkdir(parents=True)
    source.write_text(STATION)
    write_suites(tmp_path, tmp_path / "out")
    assert len(read_problem((tmp_path / "out/varying-capacity/i120_5_1.json").read_bytes()).fixed) == 1
    assert (tmp_path / "out/reference.csv").read_text().split()[1:] == ["varying-capacity,i120_5_1,1030"]
    assert "operators/orb06-5op is passed over" in capsys.readouterr().out
