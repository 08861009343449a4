"""Drawing the size of a move."""

import math

from solvers.shop.kernel import Random, inlined, uniform


@inlined
def log_uniform(random: Random, most: float) -> int:
    """A whole number from 1 to `most`, with each doubling as likely as the next."""
    return int(math.exp(uniform(random) * math.log(max(1.0, most) + 1.0)))
