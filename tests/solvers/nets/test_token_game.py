from solvers.analysis.scheduled_net import ScheduledNet, analysis_parameters
from solvers.examples import load_example
from solvers.model.features import Feature
from solvers.nets.token_game import token_game
from solvers.service import Options, analyze, solve
from tests.solvers.generate import BASIC_FEATURES, FACTORY_RULES, random_problem


def test_a_schedule_of_any_shop_is_a_firing_sequence_of_its_net():
    for seed in range(200):
        problem = random_problem(seed, BASIC_FEATURES | FACTORY_RULES - {Feature.SEND_AHEAD})
        operations = solve(problem, Options(solver="dispatch")).operations
        if not operations:
            continue  # Everything is done, or pins have defeated the dispatching rule.
        net = ScheduledNet(problem, operations).net
        moves, marking = token_game(net, operations), net.initial
        for move in moves:
            assert move.transition in net.enabled(marking), seed
            marking = net.fire(marking, move.transition)
        assert marking == net.final, seed
        assert sum(bool(net.transitions[move.transition].starts) for move in moves) == len(operations)


def test_the_view_of_one_job_type_shows_who_else_takes_its_machines():
    problem = load_example("fms-example")
    scheduled = ScheduledNet(problem, solve(problem, Options(solver="sequence")).operations)
    firings = scheduled.view("b2").firings
    assert scheduled.job_types == ["b1", "b2"]
    assert (firings[0].text, firings[0].transition) == ("b1 starts step 1 on r1", None)
    assert [firing.name for firing in firings if firing.transition is not None] == ["t21", "t22", "t23", "t24"]


def test_the_analysis_of_a_line_is_of_the_sequence_that_was_scheduled():
    problem = load_example("flow-4x3")
    operations = solve(problem, Options(solver="astar")).operations
    assert analyze(problem, analysis_parameters(problem, operations)).makespan == 340
