"""Drawing the weights of the estimate, so that passes differ and the ones that suit the shop come up again."""

from typing import NamedTuple, Self

import numpy as np

from solvers.engines.beam.estimate import EstimateWeights
from solvers.engines.beam.net import CellNet

PRICE_NOISE = 0.02


class RelativeWeights(NamedTuple):
    """The fields of a `EstimateWeights`, free of the shop's units: times are in mean steps."""

    price: float
    delay: float
    starving: float
    foresight: float
    bottleneck: float
    sharpness: float
    stragglers: float
    imbalance: float
    crowding: float

    def varied(self, random: np.random.Generator, reach: float) -> Self:
        """Each weight times a random factor, which at a reach of 1 is about its `SPREAD`."""
        factors = np.array(SPREAD) ** (reach * random.standard_normal(len(self)))
        return type(self)(*(factors * self).tolist())


USUAL = RelativeWeights(1.55, 0.9, 0.4, 1.0, 0.4, 3.5, 0.5, 0.1, 0.06)
SPREAD = RelativeWeights(1.22, 1.4, 1.5, 1.4, 2.2, 1.35, 1.7, 2.5, 2.0)


def guide_of(style: RelativeWeights, net: CellNet, random: np.random.Generator) -> EstimateWeights:
    kinds = len(net.lots)
    batches = net.lots[net.lots > 1]
    step = max(1.0, float(net.places["ticks"][kinds:].mean()))
    shuffled = random.permutation(kinds)
    return EstimateWeights(
        prices=style.price * np.exp(PRICE_NOISE * random.standard_normal(kinds)),
        entry_order=shuffled[np.argsort(net.places["lag"][shuffled], kind="stable")],
        delay=style.delay * step,
        starving=style.starving,
        foresight=style.foresight * step,
        bottleneck=style.bottleneck,
        sharpness=min(6, round(style.sharpness)),
        stragglers=style.stragglers,
        imbalance=style.imbalance * step * int(batches.sum()) / max(1, len(batches)) ** 2,
        crowding=style.crowding * step,
    )
