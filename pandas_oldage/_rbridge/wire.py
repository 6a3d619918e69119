"""Values as bytes, for rpy2, Rscript and reticulate alike. The other end is `r-bridge/R/wire.R`.

A value is its kind and its length, as two little-endian 32-bit integers, and then its content.
Numbers and flags are doubles. Texts are their sizes in bytes, and then UTF-8. A list is its
names, if it has any, and then its items. A table is a list of the columns of `columns.py`.
"""

import io
import struct
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .columns import pack, unpack

_NULL, _NUMBERS, _FLAGS, _TEXTS, _LIST, _TABLE = range(6)


def _head(kind: int, length: int) -> bytes:
    return struct.pack("<ii", kind, length)


def encode(value: Any) -> bytes:
    """A list becomes a vector in R. A tuple becomes a list, and a mapping a named list."""
    if value is None:
        return _head(_NULL, 0)
    if isinstance(value, pd.DataFrame):
        return _head(_TABLE, len(value)) + encode(pack(value))
    if isinstance(value, Mapping | tuple):
        names, items = (list(value), value.values()) if isinstance(value, Mapping) else ([], value)
        return b"".join([_head(_LIST, len(items)), encode(names), *map(encode, items)])
    if isinstance(value, str):
        value = [value]
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        texts = [item.encode() for item in value]
        sizes = np.array([len(text) for text in texts], "<i4")
        return b"".join([_head(_TEXTS, len(texts)), sizes.tobytes(), *texts])
    array = np.asarray(value)
    kind = _FLAGS if array.dtype == bool else _NUMBERS
    return _head(kind, array.size) + array.astype("<f8").tobytes()


def decode(data: bytes) -> Any:
    """Numbers and flags come as flat arrays, and texts as lists, whatever their length."""
    return _read(io.BytesIO(data))


def _read(source: io.BytesIO) -> Any:
    kind, length = struct.unpack("<ii", source.read(8))
    if kind == _NULL:
        return None
    if kind == _TABLE:
        return unpack(_read(source), length)
    if kind == _LIST:
        names, *items = (_read(source) for _ in range(length + 1))
        return dict(zip(names, items, strict=True)) if names else tuple(items)
    if kind == _TEXTS:
        sizes = np.frombuffer(source.read(4 * length), "<i4")
        return [source.read(size).decode() for size in sizes.tolist()]
    numbers = np.frombuffer(source.read(8 * length), "<f8")
    # R's NA is a signalling NaN, which would trip NumPy's warnings. It becomes a quiet one.
    return numbers == 1 if kind == _FLAGS else np.where(np.isnan(numbers), np.nan, numbers)
