import json
from io import StringIO
from xml.etree import ElementTree

import pytest
from django.core.management import CommandError, call_command

from solvers.examples import load_example
from solvers.formats.documents import dump_problem
from tests.solvers.shops import document, step

PNML = {"": "http://www.pnml.org/version-2009/grammar/pnml"}


@pytest.fixture
def analyze(tmp_path):
    def run(problem, *arguments):
        path, output = tmp_path / "problem.json", StringIO()
        path.write_text(json.dumps(dump_problem(load_example(problem)) if isinstance(problem, str) else problem))
        call_command("analyze", str(path), *map(str, arguments), stdout=output)
        return output.getvalue()

    return run


def test_json_has_the_promised_keys(analyze):
    promised = {
        "places": 15,
        "transitions": 10,
        "reachable_markings": 26,
        "deadlocks": 1,
        "basis_markings": 11,
        "complete": True,
    }
    assert promised.items() <= json.loads(analyze("fms-example", "--json")).items()


@pytest.mark.parametrize(
    ("name", "parameter", "line"),
    [
        ("fms-example", "order=depth", "  Then b1 on r3 waits for r4, held by b2, which waits for r3."),
        ("flow-4x3", "sequence=J2,J1,J4,J3", "Makespan: 340"),
        ("cyclic-3x3-blocking", "sequence=J1,J3,J2", "Cycle time: 10, Karp 10, linear program 10"),
        ("periodic-3x3", "max_markings=1000", "Parallel process net with resources: yes"),
    ],
)
def test_text(analyze, name, parameter, line):
    assert line in analyze(name, "--param", parameter).splitlines()


def test_pnml_holds_the_same_net_as_the_incidence_matrix(analyze, tmp_path):
    problem = dump_problem(load_example("fms01")) | {"repeat": {"cycles": 2}}
    analysis = json.loads(analyze(problem, "--json", "--pnml", tmp_path / "net.pnml"))
    page = ElementTree.parse(tmp_path / "net.pnml").find("net/page", PNML)
    places, transitions = ([node.get("id") for node in page.findall(tag, PNML)] for tag in ("place", "transition"))
    weights = {
        (arc.get("source"), arc.get("target")): int(arc.findtext("inscription/text", "1", PNML))
        for arc in page.findall("arc", PNML)
    }
    assert weights["t0", "p10"] == 5
    assert analysis["incidence_matrix"] == [
        [weights.get((transition, place), 0) - weights.get((place, transition), 0) for transition in transitions]
        for place in places
    ]


def test_names_stay_text_in_both_exports(analyze, tmp_path):
    analyze(document({'<A> & "B"\\': [step("saw", 3)]}), "--pnml", tmp_path / "n.pnml", "--dot", tmp_path / "n.dot")
    assert ElementTree.parse(tmp_path / "n.pnml").findtext("net/page/place/name/text", None, PNML).startswith("<A> & ")
    assert r'label="<A> &amp; \"B\"\\"' in (tmp_path / "n.dot").read_text()


def test_dot_has_every_node_and_arc(analyze, tmp_path):
    analysis = json.loads(analyze("fms-example", "--json", "--dot", tmp_path / "net.dot"))
    lines = (tmp_path / "net.dot").read_text().splitlines()
    assert sum('id="' in line for line in lines) == 15 + 10
    assert sum("->" in line and "invis" not in line for line in lines) == analysis["arcs"]


def test_a_bad_parameter_is_bad_input(analyze):
    with pytest.raises(CommandError, match="unknown transition 't99'") as refusal:
        analyze("fms-example", "--param", "explicit=t99")
    assert refusal.value.returncode == 2
