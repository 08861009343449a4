"""Rows of arrays, in groups."""

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]
Flags = NDArray[np.bool_]


def rows_by_value(values: Integers) -> list[Integers]:
    """The positions of each distinct value, by rising value."""
    rows = np.argsort(values, kind="stable")
    return np.split(rows, np.flatnonzero(np.diff(values[rows])) + 1)


class Groups:
    """Runs of neighbouring rows."""

    def __init__(self, group_of_row: Integers) -> None:
        self.group_of_row = group_of_row
        self.first = np.flatnonzero(np.diff(group_of_row, prepend=-1))
        rank = np.arange(len(group_of_row)) - self.first[group_of_row]
        self._by_rank = [(rows, group_of_row[rows]) for rows in rows_by_value(rank)[1:]]

    def reduce(self, operation: np.ufunc, values: Reals) -> Reals:
        """Many times quicker than `reduceat`, where the groups are small."""
        if not self._by_rank:
            return values
        result = values[self.first]
        for rows, groups in self._by_rank:
            result[groups] = operation(result[groups], values[rows])
        return result

    def cheapest(self, values: Reals, column_of_group: Integers) -> Integers:
        """The row of each group that has the least value in the group's column."""
        in_column = values[np.arange(len(values)), column_of_group[self.group_of_row]]
        best = self.first.copy()
        for rows, groups in self._by_rank:
            is_better = in_column[rows] < in_column[best[groups]]
            best[groups[is_better]] = rows[is_better]
        return best
