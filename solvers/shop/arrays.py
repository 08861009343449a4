"""Tables of records, and bundles of tables, that read the same in Python and in a kernel.

numba passes a named tuple of arrays as seven words an array, at every call. A `Bundle` is passed as one pointer, which
makes calls cheap and compiles several times faster. In a kernel a table has only `table[index]` and `len(table)`.
A negative index does not count from the end, and indexes are checked only under NUMBA_BOUNDSCHECK=1.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Protocol, Self, TypeVar, cast, dataclass_transform, overload

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
    unbox,
)
from numpy.typing import ArrayLike, NDArray

Item = TypeVar("Item")
Index = Annotated[int, "32 bits"]

_FORMATS = {int: np.int64, Index: np.int32, float: np.float64, bool: np.bool_}

if TYPE_CHECKING:  # NumPy's stubs forbid the subclasses that NumPy allows.
    _Row = object
else:
    _Row = np.void


class Table(Protocol[Item]):
    """A NumPy array of one dimension. Outside a kernel, a field's name gives its column."""

    @overload
    def __getitem__(self, key: int) -> Item: ...
    @overload
    def __getitem__(self, key: str | slice) -> NDArray[Any]: ...
    @overload
    def __setitem__(self, key: int, value: Item) -> None: ...
    @overload
    def __setitem__(self, key: str | slice, value: ArrayLike) -> None: ...
    def __len__(self) -> int: ...


def numbers(length: int, kind: Any = Index) -> Table[Any]:
    """A table of zeros."""
    return cast(Table[Any], np.zeros(length, _FORMATS[kind]))


def table_of(values: ArrayLike, kind: Any = Index) -> Table[Any]:
    """A table with a copy of these numbers."""
    return cast(Table[Any], np.array(values, _FORMATS[kind]))


def _field(name: str) -> property:
    """`numpy.record` would do this too, and take ten times as long."""
    return property(operator.itemgetter(name), lambda row, value: row.__setitem__(name, value))


class Record(_Row):
    """A row of a table. The annotations of a subclass are its fields."""

    _dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        layout = [(name, _FORMATS[kind]) for name, kind in cls.__annotations__.items()]
        layout.sort(key=lambda field: -np.dtype(field[1]).itemsize)  # Leaves no gaps.
        for name, _ in layout:
            setattr(cls, name, _field(name))
        cls._dtype = np.dtype((cls, np.dtype(layout, align=True)))

    @classmethod
    def table(cls, length: int, /, **columns: ArrayLike) -> Table[Self]:
        """Columns that are not given are zero."""
        rows = np.zeros(length, cls._dtype)
        for name, column in columns.items():
            rows[name] = column
        return cast(Table[Self], rows)

    @classmethod
    def single(cls, **values: ArrayLike) -> Self:
        return cls.table(1, **values)[0]


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Bundle:
    """Tables, single records and other bundles under names. Their contents may change, but none is ever replaced."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True, eq=False)(cls)

    def __post_init__(self) -> None:
        members = vars(self)
        directory = np.array([_address_and_length(member) for member in members.values()], np.uintp)
        shapes = tuple((name, _shape_of(member)) for name, member in members.items())
        vars(self).update(
            _directory=directory,
            _address=directory.ctypes.data,
            _numba_type_=_bundle_type(type(self).__name__, shapes),
        )


def _address_and_length(member: Any) -> tuple[int, int]:
    if isinstance(member, Bundle):
        return vars(member)["_address"], 1
    array: Any = cast(np.void, member).base if isinstance(member, Record) else member
    if array.ndim != 1 or not array.flags.c_contiguous:
        raise TypeError("A table must be contiguous and have one dimension.")
    return array.ctypes.data, len(array)


def _shape_of(member: Any) -> Any:
    return vars(member)["_numba_type_"] if isinstance(member, Bundle) else (member.dtype, isinstance(member, Record))


@cache
def _bundle_type(name: str, shapes: tuple[tuple[str, Any], ...]) -> types.Type:
    """numba takes a millisecond to describe a plan, and a population makes thousands of them."""

    def type_of(dtype: np.dtype[Any], is_single: bool) -> types.Type:
        return numba.from_dtype(dtype) if is_single else _TableType(numba.from_dtype(dtype))

    kinds = [(member, type_of(*shape) if isinstance(shape, tuple) else shape) for member, shape in shapes]
    return _BundleType(name, tuple(kinds))


# The rest teaches numba these two types, by its documented low-level extension interface.


class _TableType(types.Type):
    def __init__(self, item: types.Type) -> None:
        self.item = item
        super().__init__(f"Table({item})")


class _BundleType(types.Type):
    def __init__(self, name: str, members: tuple[tuple[str, types.Type], ...]) -> None:
        self.members = members
        super().__init__(name)

    @property
    def key(self) -> object:
        return self.name, self.members


@register_model(_TableType)
class _TableModel(models.StructModel):
    def __init__(self, manager: Any, kind: _TableType) -> None:
        super().__init__(manager, kind, [("rows", types.voidptr), ("length", types.intp)])


register_model(_BundleType)(models.OpaqueModel)


@unbox(_BundleType)
def _unbox_bundle(_: _BundleType, bundle: Any, boxing: Any) -> NativeValue:
    address = boxing.pyapi.object_getattr_string(bundle, "_address")
    pointer = boxing.pyapi.long_as_voidptr(address)
    boxing.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _BundleMembers(AttributeTemplate):
    key = _BundleType

    def generic_resolve(self, bundle: _BundleType, name: str) -> types.Type | None:
        return dict(bundle.members).get(name)


@lower_getattr_generic(_BundleType)
def _get_member(context: Any, builder: Any, bundle: _BundleType, pointer: Any, name: str) -> Any:
    slot = 2 * list(dict(bundle.members)).index(name)
    directory = builder.bitcast(pointer, cgutils.intp_t.as_pointer())

    def entry(number: int) -> Any:
        value = builder.load(builder.gep(directory, [cgutils.intp_t(number)]))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    kind = dict(bundle.members)[name]
    if not isinstance(kind, _TableType):
        return builder.inttoptr(entry(slot), context.get_value_type(kind))
    rows = builder.inttoptr(entry(slot), cgutils.voidptr_t)
    return cgutils.make_anonymous_struct(builder, [rows, entry(slot + 1)])


@type_callable(operator.getitem)
def _type_get_row(_: Any) -> Callable[..., Any]:
    return lambda table, index: table.item if _is_row(table, index) else None


@type_callable(operator.setitem)
def _type_set_row(_: Any) -> Callable[..., Any]:
    return lambda table, index, value: types.none if _is_row(table, index) else None


@type_callable(len)
def _type_length(_: Any) -> Callable[..., Any]:
    return lambda table: types.intp if isinstance(table, _TableType) else None


def _is_row(table: types.Type, index: types.Type) -> bool:
    return isinstance(table, _TableType) and isinstance(index, types.Integer)


@lower_builtin(operator.getitem, _TableType, types.Integer)
def _get_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return context.unpack_value(builder, signature.args[0].item, _row_pointer(context, builder, signature, arguments))


@lower_builtin(operator.setitem, _TableType, types.Integer, types.Any)
def _set_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    item = signature.args[0].item
    pointer = _row_pointer(context, builder, signature, arguments)
    if isinstance(item, types.Record):
        cgutils.raw_memcpy(builder, pointer, arguments[2], cgutils.intp_t(1), item.size)
    else:
        context.pack_value(builder, item, context.cast(builder, arguments[2], signature.args[2], item), pointer)
    return context.get_dummy_value()


@lower_builtin(len, _TableType)
def _length(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> ir.Value:
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if numba.config.BOUNDSCHECK:
        with builder.if_then(builder.icmp_unsigned(">=", index, builder.extract_value(arguments[0], 1))):
            context.call_conv.return_user_exc(builder, IndexError, (f"out of bounds in {builder.function.name}",))
    row = context.get_data_type(signature.args[0].item)
    return builder.gep(builder.bitcast(builder.extract_value(arguments[0], 0), row.as_pointer()), [index])
