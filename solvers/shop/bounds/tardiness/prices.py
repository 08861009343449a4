"""The search for prices that give a high bound.

Good prices are high through a bottleneck's whole busy spell, and nearly equal on alternative machines. Plain
subgradient steps find that very slowly. So a price is a sum of triangles of every width, some for one machine and
some for its whole pool, and the height of each follows its own subgradient by the Adam rule of Kingma and Ba.
"""

from collections.abc import Sequence

import numpy as np

from solvers.shop.bounds.tardiness.arrays import Reals
from solvers.shop.bounds.tardiness.bottlenecks import Pool

FIRST_STEP = 0.7
LAST_STEP = 0.04
MOMENTUM = 0.8
MEMORY = 0.9
# A step is a share of a triangle's own height, of this much of its machine's highest price, and of the usual price.
SHARE_OF_HIGHEST = 0.15
SHARE_OF_USUAL = 0.3
# A machine's own triangles take this much of the steps of its pool's.
SHARE_WITHIN_POOL = 0.2
# Triangles this many levels below the widest, and narrower, take steps in proportion to their width.
WIDE_LEVELS = 2


class MachinePrices:
    def __init__(self, pools: Sequence[Pool], periods: int, usual_price: float) -> None:
        """`usual_price` is a guess at the order of magnitude."""
        self._usual_price = usual_price
        sizes = np.array([len(pool) for pool in pools])
        self._pool_of = np.repeat(np.arange(len(pools)), sizes)
        self._pool_starts = np.cumsum(sizes) - sizes
        # The rows of the heights are the pools, and then the machines that share a pool.
        self._sharing = np.flatnonzero(sizes[self._pool_of] > 1)
        self._row_shares = np.repeat([1, SHARE_WITHIN_POOL], [len(pools), len(self._sharing)])[:, None]
        self._prices = np.zeros((len(self._pool_of), periods))
        self._heights = [np.zeros((len(self._row_shares), periods))]
        while self._heights[-1].shape[1] > 3:
            self._heights.append(_coarser(self._heights[-1]))
        self._means = [np.zeros_like(level) for level in self._heights]
        self._squares = [np.zeros_like(level) for level in self._heights]
        self._steps = 0

    def current(self) -> Reals:
        """By machine and period."""
        return self._prices

    def adjust(self, excess: Reals, progress: float) -> None:
        """Raise the prices where more is taken than there is. Steps shrink as `progress` goes from 0 to 1."""
        self._steps += 1
        step = FIRST_STEP * (LAST_STEP / FIRST_STEP) ** progress
        highest = self._by_row(np.maximum, self._prices.max(axis=1, keepdims=True))
        floor = self._row_shares * (SHARE_OF_USUAL * self._usual_price + SHARE_OF_HIGHEST * highest)
        slope = self._by_row(np.add, excess)
        for level, heights in enumerate(self._heights):
            width = min(1, 2.0 ** (level + WIDE_LEVELS + 1 - len(self._heights)))
            heights += step * self._direction(level, slope) * (heights + width * floor)
            np.maximum(heights, 0, out=heights)
            slope = _coarser(slope)
        total = self._heights[-1]
        for heights in reversed(self._heights[:-1]):
            total = heights + _finer(total)[:, : heights.shape[1]]
        self._prices = total[self._pool_of]
        self._prices[self._sharing] += total[len(self._pool_starts) :]

    def _by_row(self, operation: np.ufunc, by_machine: Reals) -> Reals:
        return np.vstack([operation.reduceat(by_machine, self._pool_starts), by_machine[self._sharing]])

    def _direction(self, level: int, slope: Reals) -> Reals:
        """Near 1 or -1 where the slope keeps its sign, and near 0 where it wavers."""
        self._means[level] += (1 - MOMENTUM) * (slope - self._means[level])
        self._squares[level] += (1 - MEMORY) * (slope**2 - self._squares[level])
        mean = self._means[level] / (1 - MOMENTUM**self._steps)
        square = self._squares[level] / (1 - MEMORY**self._steps)
        return mean / np.sqrt(square + 1e-9)


def _finer(heights: Reals) -> Reals:
    """With a point halfway between each two."""
    finer = np.empty((len(heights), 2 * heights.shape[1] - 1))
    finer[:, ::2] = heights
    finer[:, 1::2] = (heights[:, :-1] + heights[:, 1:]) / 2
    return finer


def _coarser(slopes: Reals) -> Reals:
    """The slopes for triangles twice as wide."""
    coarser = np.zeros((len(slopes), slopes.shape[1] // 2 + 1))
    on_points = slopes[:, ::2]
    between = slopes[:, 1::2] / 2
    coarser[:, : on_points.shape[1]] = on_points
    coarser[:, :-1] += between
    coarser[:, 1:] += between
    return coarser
