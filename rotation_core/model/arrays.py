"""Array types, and the conversions that turn a caller's lists into checked, frozen arrays."""

import math
import reprlib
from collections.abc import Iterable
from contextlib import suppress
from numbers import Real
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from rotation_core.errors import InputError
from rotation_core.model.labels import is_pandas

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Bools: TypeAlias = NDArray[np.bool_]
Scalar = TypeVar("Scalar", bound=np.generic)

# A worker, a period and a task.
Duty = tuple[int, int, int]

NO_TASK = -1
LARGEST_WHOLE = 10**9


def frozen(array: NDArray[Scalar]) -> NDArray[Scalar]:
    array.setflags(write=False)
    return array


def total(values: Iterable[float]) -> float:
    """A sum without the noise of binary fractions: 0.1 + 0.2 is 0.3."""
    return float(f"{math.fsum(values):.15g}")


def as_floats(value: Any, name: str) -> Floats:
    """A copy of `value` as floats; None becomes NaN."""
    if hasattr(value, "assignment"):
        raise InputError(f"{name} must be a table. Pass the schedule's .assignment.")
    try:
        if is_pandas(value):
            # A nullable column has a missing value of its own, which is no float.
            is_missing, value = value.isna().to_numpy(), value.to_numpy()
            value = np.where(is_missing, np.nan, value) if is_missing.any() else value
        if np.iscomplexobj(value):
            raise TypeError
        if isinstance(value, np.ma.MaskedArray):
            value = np.where(np.ma.getmaskarray(value), np.nan, value)
        return frozen(np.array(value, dtype=np.float64))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must hold numbers only, in rows of equal length.") from None


def as_ints(value: Any, name: str, least: int) -> Ints:
    numbers = as_floats(value, name)
    wrong = ~((numbers >= least) & (numbers <= LARGEST_WHOLE) & (numbers == np.round(numbers)))
    if wrong.any():
        raise InputError(f"{name} must hold whole numbers from {least} up, not {numbers[wrong].flat[0]:g}.")
    return frozen(numbers.astype(np.int64))


def as_bools(value: Any, name: str) -> Bools:
    numbers = as_floats(value, name)
    if not np.isin(numbers, (0, 1)).all():
        raise InputError(f"{name} must hold only true or false.")
    return frozen(numbers.astype(np.bool_))


def as_number(value: Any, name: str) -> float:
    with suppress(OverflowError):
        if not isinstance(value, bool) and isinstance(value, Real) and math.isfinite(value):
            return float(value)
    raise InputError(f"{name} must be a number, not {reprlib.repr(value)}.")


def as_whole(value: Any, name: str, least: int) -> int:
    number = as_number(value, name)
    if not number.is_integer() or number < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {number:g}.")
    return min(int(number), LARGEST_WHOLE)


def as_flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_ | int) or value not in (0, 1):
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def is_list(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def require_shape(array: NDArray[Any], shape: tuple[int, ...], name: str, layout: str) -> None:
    if array.shape != shape:
        wanted, given = (" × ".join(map(str, sizes)) or "one value" for sizes in (shape, array.shape))
        raise InputError(f"{name} must be {layout} ({wanted}), not {given}.")
