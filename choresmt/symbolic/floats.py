"""Stand-ins for what would round a symbolic number to a float: `math`, `statistics` and NumPy's arrays.

They compute exactly instead, and the result of the proof says so.
"""

import math
import statistics
import sys
from collections.abc import Callable, Iterator
from itertools import chain
from types import FrameType
from typing import Any

from choresmt.symbolic.classes import as_float, is_float, passing_for
from choresmt.symbolic.closed import Opaque
from choresmt.symbolic.number import Symbolic
from choresmt.symbolic.order import with_ties_in_any_order
from choresmt.symbolic.override import Override
from choresmt.symbolic.text import is_only_shown
from choresmt.symbolic.watch import current, is_followed, is_watched, refuse

_MAKERS = ("zeros", "ones", "full", "zeros_like", "ones_like", "full_like")
_CONVERTERS = ("array", "asarray")
_BLIND_TO_DTYPES = (
    "arraypad", "arrayprint", "arraysetops", "fromnumeric", "function_base", "index_tricks", "methods", "multiarray",
    "numeric", "shape_base", "stride_tricks", "twodim_base",
)  # fmt: skip
"""NumPy's modules whose functions do on an array of objects what they do on one of floats, or else raise."""
_ABOUT_DTYPES = ("can_cast", "min_scalar_type", "result_type")
_UNSET = Opaque("it reads a cell of np.empty that it has not written; use np.zeros")


def _exactly(real: Callable[..., Any], exact: Callable[..., Any]) -> Callable[..., Any]:
    def stand_in(*arguments: Any, **options: Any) -> Any:
        symbolic = any(isinstance(argument, Symbolic) for argument in arguments)
        return (exact if symbolic else real)(*arguments, **options)

    return stand_in


def _over_items(real: Callable[..., Any], exact: Callable[[list[Any]], Any]) -> Callable[..., Any]:
    def stand_in(data: Any, *arguments: Any, **options: Any) -> Any:
        items = list(data)
        if arguments or options or not any(isinstance(item, Symbolic) for item in items):
            return real(items, *arguments, **options)
        return exact(items)

    return stand_in


def _is_close(a: Any, b: Any, *, rel_tol: float = 1e-9, abs_tol: float = 0.0) -> bool:
    a, b = as_float(a), as_float(b)
    if any(isinstance(x, float) and not math.isfinite(x) for x in (a, b)):
        return False
    return bool(abs(a - b) <= max(rel_tol * max(abs(a), abs(b)), abs_tol))


STANDARD = (
    Override(math, "isclose", _exactly(math.isclose, _is_close)),
    Override(math, "isfinite", _exactly(math.isfinite, lambda _: True)),
    Override(math, "isinf", _exactly(math.isinf, lambda _: False)),
    Override(math, "isnan", _exactly(math.isnan, lambda _: False)),
    Override(math, "fabs", _exactly(math.fabs, lambda x: abs(x.as_float()))),
    Override(math, "fsum", _over_items(math.fsum, lambda items: as_float(sum(items)))),
    Override(statistics, "mean", _over_items(statistics.mean, lambda items: sum(items) / len(items))),
    Override(statistics, "fmean", _over_items(statistics.fmean, lambda items: as_float(sum(items)) / len(items))),
)


def for_numpy(numpy: Any, *, exact: bool) -> list[Override]:
    """Libraries may test for NumPy's own class of floats by identity, so it is replaced only where it must be."""
    real = numpy.float64
    scalar = passing_for(real, lambda x=0.0: as_float(x) if type(x) is Symbolic else real(x))
    return [*_Arrays(numpy).overrides(), *([Override(numpy, "float64", scalar)] if exact else [])]


def may_tell_stand_ins(frame: FrameType) -> bool:
    """Whether it is a function of NumPy's that is not known to treat stand-ins as it does floats."""
    path = str(frame.f_globals.get("__name__")).split(".")
    is_blind = path[-1].removesuffix("_impl").lstrip("_") in _BLIND_TO_DTYPES
    return path[0] == "numpy" and (not is_blind or frame.f_code.co_name in _ABOUT_DTYPES)


def refuse_stand_ins(frame: FrameType) -> None:
    """Among the arguments of such a function, where the user's code has called it."""
    if frame.f_back is None or not is_followed(frame.f_back):
        return
    given = [each for value in frame.f_locals.values() for each in (value if type(value) is tuple else [value])]
    arrays = [value for value in given if type(value) is sys.modules["numpy"].ndarray and value.dtype.hasobject]
    if any(map(is_float, chain(*(array.flat for array in arrays)))) or any(
        type(x) is Symbolic and x.inexact for x in given
    ):
        refuse("it relies on the dtype, which is not float in a proof; use plain comparisons")


class _Arrays:
    """Where the user's code would get an array of floats, it gets one of objects, which can hold symbolic numbers."""

    def __init__(self, numpy: Any) -> None:
        self.numpy, self.array, self.astype, self.argsort = (
            numpy,
            numpy.array,
            numpy.ndarray.astype,
            numpy.ndarray.argsort,
        )
        self.exact = numpy.frompyfunc(as_float, 1, 1)

    def overrides(self) -> Iterator[Override]:
        numpy = self.numpy
        yield from (Override(numpy, name, self._maker(getattr(numpy, name))) for name in _MAKERS)
        yield from (Override(numpy, name, self._converter(getattr(numpy, name))) for name in _CONVERTERS)
        yield from (Override(numpy, name, self._test(getattr(numpy, name))) for name in ("isfinite", "isinf", "isnan"))
        yield from (Override(numpy, name, self._unset(getattr(numpy, name))) for name in ("empty", "empty_like"))
        yield Override(numpy, "bincount", self._bincount(numpy.bincount))
        yield Override(numpy.ndarray, "astype", self._converter(self.astype))
        yield Override(numpy.ndarray, "argsort", lambda *arguments, **options: self._argsort(*arguments, **options))
        yield Override(numpy.ndarray, "argpartition", self._argpartition(numpy.ndarray.argpartition))

    def _of_objects(self, floats: Any) -> Any:
        return self.array(self.exact(floats), dtype=object)

    def _maker(self, real: Callable[..., Any]) -> Callable[..., Any]:
        def stand_in(*arguments: Any, **options: Any) -> Any:
            made = real(*arguments, **options)
            return self._of_objects(made) if made.dtype == float and _is_for_the_user() else made

        return stand_in

    def _unset(self, real: Callable[..., Any]) -> Callable[..., Any]:
        """A real run finds whatever was in memory. Whole numbers cannot object to being read, so they are far off."""

        def stand_in(*arguments: Any, **options: Any) -> Any:
            made, watch = real(*arguments, **options), current()
            if watch is None or not is_watched(sys._getframe(1).f_code.co_filename):
                return made
            if made.dtype.kind in "iub":
                made.fill(True if made.dtype == bool else self.numpy.iinfo(made.dtype).max)
            elif made.dtype == float and not watch.exact_arrays:
                refuse(_UNSET.why)  # The run starts again with exact arrays.
            elif made.dtype == float:
                made = real(*arguments[:1], **options | {"dtype": object})
                made.fill(_UNSET)
            return made

        return stand_in

    def _converter(self, real: Callable[..., Any]) -> Callable[..., Any]:
        def stand_in(*given: Any, **options: Any) -> Any:
            if not given or not _is_for_the_user():
                return _without_text(real(*given, **options), *given, **options)
            data, dtype, arguments = given[0], given[1] if given[1:] else options.pop("dtype", None), given[2:]
            if dtype is None or self.numpy.dtype(dtype) != self.numpy.double:
                made = _without_text(real(data, dtype, *arguments, **options), data, dtype)
                return self._of_objects(made) if made.dtype == float and made is not data else made
            made = real(data, object, *arguments, **options)
            # An array that already stands for floats is not copied, as the real one would not be.
            return made if made is data and all(map(is_float, made.flat)) else self._of_objects(made)

        return stand_in

    def _test(self, real: Callable[..., Any]) -> Callable[..., Any]:
        """A symbolic float is finite."""
        finite = self.numpy.frompyfunc(lambda x: 0.0 if isinstance(x, Symbolic) and x.inexact else x, 1, 1)

        def stand_in(array: Any, *arguments: Any, **options: Any) -> Any:
            return real(self.array(finite(array), dtype=float) if _is_for_the_user() else array, *arguments, **options)

        return stand_in

    def _bincount(self, real: Callable[..., Any]) -> Callable[..., Any]:
        def stand_in(bins: Any, /, weights: Any = None, minlength: int = 0) -> Any:
            if weights is None or not _is_for_the_user():
                return real(bins, weights, minlength)
            sums = [0.0] * len(real(bins, None, minlength))
            for position, weight in zip(bins, weights, strict=True):
                sums[position] += weight
            return self.array(sums, dtype=object)

        return stand_in

    def _argsort(self, array: Any, axis: Any = -1, kind: Any = None, order: Any = None, **options: Any) -> Any:
        """On machine numbers, NumPy's default sort orders ties differently on different processors."""
        ranked = self.argsort(array, axis, kind, order, **options)
        stable = kind in ("stable", "mergesort") or options.get("stable")
        if stable or current() is None or not _is_of_machine_numbers(array) or is_only_shown():
            return ranked
        if axis is None:
            array, axis = array.ravel(), -1
        rows, results = self.numpy.moveaxis(array, axis, -1), self.numpy.moveaxis(ranked, axis, -1)
        for index in self.numpy.ndindex(rows.shape[:-1]):
            row = rows[index]
            free = with_ties_in_any_order(results[index].tolist(), lambda a, b, row=row: row[a] < row[b])  # type: ignore[misc]
            if free is None:
                refuse('it sorts equal numbers with argsort, in an order that is not fixed; pass kind="stable"')
            results[index] = free
        return ranked

    @staticmethod
    def _argpartition(real: Callable[..., Any]) -> Callable[..., Any]:
        def stand_in(array: Any, *arguments: Any, **options: Any) -> Any:
            if current() is not None and _is_of_machine_numbers(array):
                refuse('it calls argpartition, whose order is not fixed; use argsort with kind="stable"')
            return real(array, *arguments, **options)

        return stand_in


def _without_text(made: Any, data: Any = None, dtype: Any = None, *_: Any, **__: Any) -> Any:
    """An array that was `made` of floats and strings holds only strings in a real run."""
    is_mixed = dtype is None and made is not data and made.dtype == object and any(map(is_float, made.flat))
    if is_mixed and current() and any(issubclass(type(item), str | bytes) for item in made.flat):
        refuse("it puts floats and strings in one array, which turns the floats into text; use two arrays")
    return made


def _is_of_machine_numbers(array: Any) -> bool:
    return bool(array.dtype != object or any(map(is_float, array.flat)))


def _is_for_the_user() -> bool:
    watch = current()
    return watch is not None and watch.exact_arrays and is_watched(sys._getframe(2).f_code.co_filename)
