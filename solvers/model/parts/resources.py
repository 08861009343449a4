"""What work needs: machines and people with their changeovers, and items with their deliveries."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    Field,
    StrictBool,
)

from solvers.model.parts.base import Part
from solvers.model.values import Amount, Count, Instant, Label, Name, Notes, Source, Whole


class Setup(Part):
    from_family: Name = Field(alias="from")
    to_family: Name = Field(alias="to")
    duration: Whole


class SetupMatrix(Part):
    """A full table of changeovers. `durations[i][j]` leads from `families[i]` to `families[j]`."""

    families: tuple[Name, ...]
    durations: tuple[tuple[Whole, ...], ...]

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {family: index for index, family in enumerate(self.families)}


class Machine(Part):
    name: Name
    capacity: Count = 1
    blocking: StrictBool = False
    downtime: tuple[tuple[Whole, Whole], ...] = ()
    setups: tuple[Setup, ...] = ()
    setup_matrix: SetupMatrix | None = None
    default_setup: Whole = 0
    last_family: Name | None = None
    batch_size: Count | None = None
    skills: tuple[Name, ...] = ()

    key: Instant | None = None
    source: Source = Field(default_factory=Notes)

    @cached_property
    def setup_table(self) -> dict[tuple[str | None, str], int]:
        return {(setup.from_family, setup.to_family): setup.duration for setup in self.setups}

    @cached_property
    def longest_changeover(self) -> int:
        """0 if the machine needs none."""
        rows = self.setup_matrix.durations if self.setup_matrix else ()
        listed = [setup.duration for setup in self.setups]
        return max([self.default_setup, *listed, *(max(row, default=0) for row in rows)])

    def setup(self, from_family: str | None, to_family: str) -> int:
        """Working ticks of changeover between two different lots: from `setups`, else the matrix, else the default."""
        if from_family is None:
            return 0
        listed = self.setup_table.get((from_family, to_family))
        if listed is not None:
            return listed
        matrix = self.setup_matrix
        if matrix and from_family in matrix.index_of and to_family in matrix.index_of:
            return matrix.durations[matrix.index_of[from_family]][matrix.index_of[to_family]]
        return 0 if from_family == to_family else self.default_setup

    def changeovers(self, families: Sequence[str | None]) -> NDArray[np.int64]:
        """`setup` for every pair of these distinct families, with a row for each family that is left."""
        place = {family: index for index, family in enumerate(families)}
        table = np.full((len(families), len(families)), self.default_setup, np.int64)
        np.fill_diagonal(table, 0)
        if None in place:
            table[place[None], :] = table[:, place[None]] = 0
        if self.setup_matrix and (shared := [name for name in self.setup_matrix.families if name in place]):
            there = [self.setup_matrix.index_of[name] for name in shared]
            here = [place[name] for name in shared]
            table[np.ix_(here, here)] = np.array(self.setup_matrix.durations)[np.ix_(there, there)]
        for setup in self.setups:
            if setup.from_family in place and setup.to_family in place:
                table[place[setup.from_family], place[setup.to_family]] = setup.duration
        return table

    def takes(self, pieces: int) -> bool:
        """Whether a lot of this many pieces fits. Only a batch machine has a limit."""
        return self.batch_size is None or pieces <= self.batch_size


class Delivery(Part):
    at: Whole
    quantity: Amount

    key: Instant | None = None
    name: Label = ""
    proposed: StrictBool = False


class Item(Part):
    name: Name
    stock: Amount = Decimal(0)
    deliveries: tuple[Delivery, ...] = ()

    key: Instant | None = None
    source: Source = Field(default_factory=Notes)
