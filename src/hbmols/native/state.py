"""Named state that Python and compiled code share, and the routines that work on it.

A state is one block of memory, so compiled functions pass it as one pointer, and can change its
numbers in place. Compiled code allocates nothing, and counts no references.
"""

import ctypes
import inspect
import math
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

# A C-ordered array. Compiled code reads its items as 64-bit integers or floats, and can take
# `len`, an item or a row of it. There are no slices and no negative indices.
Array = NDArray[Any]
# A flag that is compiled in: each value has its own machine code.
Fixed = Annotated[bool, "fixed"]
# The types of a state's fields, as nested tuples.
Layout = tuple[Any, ...]

Function = TypeVar("Function", bound=Callable[..., Any])

# The compiled functions, and whether each must be inlined.
REGISTERED: dict[Callable[..., Any], bool] = {}

# Every routine takes its state and three integers, and returns an integer.
SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, *[ctypes.c_int64] * 3)


def compiled(function: Function) -> Function:
    """Mark a function as part of the compiled loop. Numba sees it only when the cache misses."""
    REGISTERED[function] = False
    return function


def inlined(function: Function) -> Function:
    """Like `compiled`, and always inlined: for functions that take lanes or constant flags."""
    REGISTERED[function] = True
    return function


def zeros(shape: int | tuple[int, ...], dtype: DTypeLike = np.float64) -> Array:
    """An array that starts on a cache line, so that no whole vector straddles two."""
    size = math.prod(np.atleast_1d(shape).tolist()) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(dtype).reshape(shape)


def aligned(values: Any, dtype: DTypeLike) -> Array:
    """A copy that starts on a cache line. Integers wrap around to fit the type."""
    array = zeros(np.shape(values), dtype)
    np.copyto(array, values, casting="unsafe")
    return array


class State:
    """Fields declared by annotation: numbers, arrays, routines, states and tuples of states.

    Numbers start at zero. Compiled code may set numbers and the items of arrays, and nothing else.
    """

    _fields: ClassVar[dict[str, Any]]
    _numbers: ClassVar[dict[str, tuple[int, type]]]

    def __init_subclass__(cls) -> None:
        cls._fields = inspect.get_annotations(cls)
        numbers = [item for item in cls._fields.items() if item[1] in (int, float, bool)]
        cls._numbers = {name: (slot, kind) for slot, (name, kind) in enumerate(numbers)}

    def __init__(self, **values: Any) -> None:
        slots = [0] * len(self._numbers)
        layout = [(name, slot, (kind.__name__,)) for name, (slot, kind) in self._numbers.items()]
        tables: list[Array] = []
        for name in (name for name in self._fields if name not in self._numbers):
            value = self.__dict__[name] = values.pop(name)
            kind, words = _describe(value, tables)
            layout.append((name, len(slots), kind))
            slots += words
        memory = aligned(slots, np.int64)
        self.__dict__.update(
            _memory=memory,
            _tables=tables,
            _address=memory.ctypes.data,
            _layout=("state", type(self).__name__, tuple(layout)),
        )
        for name, value in values.items():
            setattr(self, name, value)

    def __getattr__(self, name: str) -> Any:
        if name not in self._numbers:
            raise AttributeError(name)
        slot, kind = self._numbers[name]
        return kind((self._memory.view(np.float64) if kind is float else self._memory)[slot])

    def __setattr__(self, name: str, value: Any) -> None:
        slot, kind = self._numbers[name]
        (self._memory.view(np.float64) if kind is float else self._memory)[slot] = value


class Routine:
    """A compiled function bound to its state. Other compiled code calls it through `call`.

    The caller is compiled without knowing the function, so one search serves every problem.
    """

    def __init__(self, function: Callable[..., int], state: State) -> None:
        self.function, self.state = function, state
        # The address of the machine code, which the linker fills in, and of the state.
        self.cell = np.array([0, state._address], np.int64)

    def __call__(self, first: int = 0, second: int = 0, third: int = 0) -> int:
        """Run the linked routine, without the GIL."""
        code, state = self.cell.tolist()
        if not code:
            raise RuntimeError(f"{self.function.__name__} is not linked")
        return SIGNATURE(code)(state, first, second, third)


class Foreign(Routine):
    """A routine whose code exists already: a Python function, or a C function at an address."""

    def __init__(self, function: Callable[[], int] | int) -> None:
        if not isinstance(function, int):
            # Kept here, since the code lives only as long as this object.
            self.thunk = SIGNATURE(lambda *_: function())
        address = (
            function
            if isinstance(function, int)
            else ctypes.cast(self.thunk, ctypes.c_void_p).value
        )
        self.cell = np.array([address, 0], np.int64)


class Callback(Foreign):
    """A routine that is chosen after the state that calls it was made."""

    def __init__(self) -> None:
        super().__init__(0)

    def bind(self, function: Callable[..., int], state: State) -> Routine:
        """The routine that calls now go to. Whoever holds it sees that it is linked."""
        routine = Routine(function, state)
        self.cell[1], routine.cell = state._address, self.cell
        return routine


def _describe(value: Any, tables: list[Array]) -> tuple[Layout, list[int]]:
    """The type of a field, and the words that hold it."""
    if isinstance(value, bool):
        return ("fixed", value), []
    if isinstance(value, np.ndarray) and value.flags.c_contiguous:
        return ("array", value.dtype.name, value.ndim), [value.ctypes.data, *value.shape]
    if isinstance(value, Routine):
        return ("routine",), [value.cell.ctypes.data]
    if isinstance(value, State):
        return value._layout, [value._address]
    if isinstance(value, tuple) and len({state._layout for state in value}) == 1:
        tables.append(np.array([state._address for state in value], np.int64))
        return ("states", value[0]._layout), [tables[-1].ctypes.data, len(value)]
    raise TypeError(f"a state cannot hold {value!r}")
