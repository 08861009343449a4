"""Random shops for the properties of nets."""

from contextlib import suppress

from solvers.model.features import Feature
from solvers.nets.basis import BasisPartition, CyclicPartitionError
from solvers.nets.choice import net_of
from solvers.nets.limits import Limits
from solvers.nets.reachability import reachability_graph
from tests.solvers.generate import BASIC_FEATURES, random_problem

STRUCTURE = BASIC_FEATURES - {Feature.FIXED, Feature.STARTED}


def small_graphs(count, features=STRUCTURE, requires=frozenset()):
    """The complete reachability graphs of the first random shops that have 10 to 300 markings."""
    graphs, seed = [], 0
    while len(graphs) < count:
        graph = reachability_graph(net_of(random_problem(seed, features, requires)), Limits(300))
        if graph.complete and len(graph.markings) >= 10:
            graphs.append(graph)
        seed += 1
    return graphs


def numbers(net, names):
    return [net.transition_named[name] for name in names.split()]


def random_partition(net, random):
    partition = BasisPartition(net, ())
    for index in random.sample(range(len(net.transitions)), len(net.transitions) * 2 // 3):
        with suppress(CyclicPartitionError):
            partition = BasisPartition(net, [*partition.implicit, index])
    return partition
