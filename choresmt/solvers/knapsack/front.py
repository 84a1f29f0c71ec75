"""A Pareto list of subsets, and two ways to shorten it: one that loses subsets and one that flatters them."""

from typing import Any, NamedTuple

import numpy as np


class Front(NamedTuple):
    """States in order of rising size and rising value. One *covers* a subset if it is no larger and worth no less."""

    size: Any
    value: Any

    def only(self, states: Any) -> "Front":
        return Front(self.size[states], self.value[states])

    def branched(self, size: int, value: int) -> tuple["Front", Any]:
        """Each state as it is and with this change, less those that another covers; and the origin of each.

        An origin is the parent's index, plus the number of parents if the state has the change.
        """
        sizes = np.concatenate((self.size, self.size + size))
        values = np.concatenate((self.value, self.value + value))
        order = sizes.argsort(kind="stable")
        by_size = values[order]
        keep = np.empty(len(order), bool)
        keep[0], keep[1:] = True, by_size[1:] > np.maximum.accumulate(by_size)[:-1]
        order = order[keep.nonzero()]
        rising = sizes[order]
        keep = np.empty(len(order), bool)
        keep[-1], keep[:-1] = True, rising[:-1] != rising[1:]
        order = order[keep.nonzero()]
        return Front(sizes[order], values[order]), order

    def merged(self, width: int) -> "Front":
        """At most `width` states that cover these. Each has the least size and the most value of a run."""
        if len(self.size) <= width:
            return self
        starts = self._runs(width)
        return Front(self.size[starts], self.value[np.append(starts[1:], len(self.size)) - 1])

    def sample(self, width: int, promise: Any) -> Any:
        """The indices of at most `width` states: from each run, the first with the most `promise`."""
        count = len(self.size)
        if count <= width:
            return np.arange(count)
        starts = self._runs(width)
        most = np.repeat(np.maximum.reduceat(promise, starts), np.diff(starts, append=count))
        leaders = np.flatnonzero(promise == most)
        return leaders[leaders.searchsorted(starts)]

    def _runs(self, width: int) -> Any:
        """Where each of `width` runs of states starts. They part at the widest gaps, so a cluster stays together."""
        widest = np.argpartition(-np.diff(self.value), width - 1)[: width - 1]
        return np.append(0, np.sort(widest) + 1)
