"""NumPy arrays and pandas objects, entry by entry. Neither package is imported until it is needed."""
from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from typing import Any, Protocol

from ._core import InputError


class Array(Protocol):
    """An array, a Series or a data frame."""

    @property
    def ndim(self) -> int: ...

    def __len__(self) -> int: ...


def is_array(value: object) -> bool:
    return getattr(value, "ndim", 0) > 0


def each(function: Callable[[Any], object], array: Any) -> Any:
    """The function of each entry, in the shape and with the labels of the array."""
    import numpy

    return like(array, numpy.frompyfunc(function, 1, 1)(numpy.asarray(array, dtype=object)))


def like(model: Any, entries: Any) -> Any:
    """Gives an array the labels of a Series or a data frame. An index labels a Series."""
    if not hasattr(model, "to_numpy"):
        return entries
    import pandas

    if model.ndim == 2:
        return pandas.DataFrame(entries, index=model.index, columns=model.columns)
    return pandas.Series(entries, index=model if isinstance(model, pandas.Index) else model.index, dtype=object)


def named(name: str, make: Callable[..., object], *arguments: Any, index: Iterable[object] | None = None) -> Any:
    """Calls make("name[label]", *entries) for each place of the arguments, which are arrays or single values."""
    import numpy

    model: Any = next((argument for argument in arguments if hasattr(argument, "axes")), None)
    if index is not None:
        import pandas

        if isinstance(index, str) or not isinstance(index, Iterable):
            raise InputError(f"the index of '{name}' must list labels, as range(24) does, but it is {index!r:.60}")
        labels = index if isinstance(index, pandas.Index) else pandas.Index(list(index))
        model = pandas.Series(None, index=labels, dtype=object)
    arrays = [numpy.asarray(aligned(name, argument, model), dtype=object) for argument in arguments]
    try:
        shape = numpy.broadcast_shapes(*(array.shape for array in arrays)) if model is None else model.shape
        cells = [numpy.broadcast_to(array, shape).flat for array in arrays]
    except ValueError:
        shapes = [str(array.shape) for array in (arrays if index is None else [model, *arrays]) if is_array(array)]
        raise InputError(f"'{name}' cannot have the shapes {' and '.join(shapes)} at once") from None
    if not shape:
        raise InputError(f"'{name}' has no shape; give an array or a Series as a bound, or pass index=")
    axes = [[",".join(map(str, label)) if isinstance(label, tuple) else str(label) for label in axis]
            for axis in (map(range, shape) if model is None else model.axes)]
    made = numpy.empty(shape, dtype=object)
    for place, (label, *entries) in enumerate(zip(map(",".join, itertools.product(*axes)), *cells)):
        made.flat[place] = make(f"{name}[{label}]", *entries)
    return like(model, made)


def aligned(name: str, argument: Any, model: Any) -> Any:
    """A Series or a data frame in the order of the model, whose labels it must have."""
    if not hasattr(argument, "axes"):
        return argument
    if argument.ndim != model.ndim or any(set(own) != set(axis) for own, axis in zip(argument.axes, model.axes)):
        raise InputError(f"the bounds and the index of '{name}' must have the same labels")
    if any(axis.has_duplicates for axis in argument.axes):
        raise InputError(f"a label of '{name}' is repeated, but each entry needs a name of its own")
    return argument.reindex_like(model)
