"""Quantities such as 12.5 kg as a problem's whole pieces: 125 of them, each with a tenth of a kilogram's time."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from scheduler.translation import snapshot
from scheduler.translation.snapshot import Quantity


@dataclass(frozen=True)
class PiecesPerUnit:
    """Powers of ten. They are 1 wherever all quantities are whole."""

    of_job_type: dict[str, int]
    of_batches: int  # Lots that may share a batch must be counted alike.


def pieces_per_unit(plant: snapshot.Plant, orders: Sequence[snapshot.Order]) -> PiecesPerUnit:
    scales = dict.fromkeys((order.job_type.code for order in orders), 1)
    for order in orders:
        code = order.job_type.code
        scales[code] = max(scales[code], _scale(order.planned_quantity), _scale(order.lot_size))

    batch_sizes = {machine.code: machine.batch_size for machine in plant.machines if machine.batch_size}
    batched = [
        job_type.code
        for job_type in plant.job_types
        if batch_sizes and job_type.code in scales and not job_type.machines.isdisjoint(batch_sizes)
    ]
    shared = max([1, *map(_scale, batch_sizes.values()), *(scales[code] for code in batched)])
    return PiecesPerUnit(scales | dict.fromkeys(batched, shared), shared)


def in_pieces(quantity: Quantity | None, scale: int) -> int | None:
    return None if quantity is None else int(quantity * scale)


def _scale(quantity: Quantity | None) -> int:
    """The least power of ten that makes it whole."""
    scale = 1
    while isinstance(quantity, Decimal) and quantity * scale % 1:
        scale *= 10
    return scale
