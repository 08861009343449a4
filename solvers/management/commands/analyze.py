import json
from argparse import ArgumentParser
from typing import Any

from solvers import service
from solvers.analysis import PARAMETERS, analysed_net
from solvers.analysis.text import describe
from solvers.formats.dot import write_dot
from solvers.formats.pnml import write_pnml
from solvers.formats.printing import printable
from solvers.management.arguments import ProblemCommand, output_path
from solvers.problem import Problem


class Command(ProblemCommand):
    help = "Build a problem's Petri net and describe it: size, markings, deadlocks, invariants and cycle time."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--pnml", metavar="OUT", type=output_path, help="write the net as PNML")
        parser.add_argument("--dot", metavar="OUT", type=output_path, help="write the net as a Graphviz drawing")
        lines = [f"  {p.name:14}{p.help}" + (f" Default: {p.default}." if p.default else "") for p in PARAMETERS]
        parser.epilog = "\n".join(["parameters:", *lines])

    def work(self, problem: Problem, parameters: dict[str, str], options: dict[str, Any]) -> None:
        analysis = service.analyze(problem, parameters)
        if options["pnml"] or options["dot"]:
            net = analysed_net(problem, parameters)
            if options["pnml"]:
                options["pnml"].write_text(write_pnml(net, problem.name), encoding="utf-8")
            if options["dot"]:
                options["dot"].write_text(write_dot(net), encoding="utf-8")
        if options["json"]:
            self.stdout.write(json.dumps(analysis.model_dump(mode="json")))
        else:
            self.stdout.write("\n".join(map(printable, describe(analysis))))
