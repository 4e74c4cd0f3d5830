"""The files that jobs hand to each other: typed values in a zip, with no pickle. They are private."""

import dataclasses
import io
import json
import math
import sys
import zipfile
from collections.abc import Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from floodshift.common.errors import InputError
from floodshift.common.files import atomic_path

_STAMP = b"floodshift bundle 3"


def _frame_bytes(frame: Any) -> bytes:
    import pyarrow as pa

    table, sink = pa.Table.from_pandas(frame, nthreads=1), io.BytesIO()
    options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    with pa.ipc.new_stream(sink, table.schema, options=options) as writer:
        writer.write_table(table)
    return sink.getvalue()


def _encode(value: Any, store: io.BytesIO) -> Any:
    """As JSON. Each array or frame is added to ``store``, and is replaced by its place there."""
    if hasattr(value, "shape") and not isinstance(value, type):
        if sys.modules["numpy"].isscalar(value):
            return value.item()
        start = store.tell()
        if hasattr(value, "columns"):
            return {"frame": [start, start + store.write(_frame_bytes(value))]}
        if value.dtype.hasobject:
            raise ValueError("an array of objects cannot be stored")
        # The layout is kept, since it decides how sums round.
        order = "F" if value.flags.fnc else "C"
        store.write(value.tobytes(order))
        return {"array": [value.shape, value.dtype.str, start, order]}
    if dataclasses.is_dataclass(value):
        fields = {
            field.name: _encode(getattr(value, field.name), store) for field in dataclasses.fields(value)
        }
        return {"record": f"{type(value).__module__}:{type(value).__qualname__}", "fields": fields}
    if isinstance(value, Mapping):
        return {"mapping": [[_encode(key, store), _encode(item, store)] for key, item in value.items()]}
    if isinstance(value, tuple | list):
        items = [_encode(item, store) for item in value]
        return {"tuple": items} if isinstance(value, tuple) else items
    return value


def _decode(stored: Any, store: bytes) -> Any:
    match stored:
        case list():
            return [_decode(item, store) for item in stored]
        case {"tuple": items}:
            return tuple(_decode(items, store))
        case {"mapping": pairs}:
            return dict(_decode(pairs, store))
        case {"record": name, "fields": fields}:
            record = resolve_name(name) if name.startswith("floodshift.") else None
            if not (isinstance(record, type) and dataclasses.is_dataclass(record)):
                raise zipfile.BadZipFile(f"{name} is no record of floodshift's")
            return record(**{field: _decode(item, store) for field, item in fields.items()})
        case {"array": [shape, dtype, start, order]}:
            import numpy as np

            return (
                np.frombuffer(store, dtype, math.prod(shape), start).reshape(shape, order=order).copy(order)
            )
        case {"frame": [start, stop]}:
            from pyarrow import ipc

            options = ipc.IpcReadOptions(use_threads=False)
            return ipc.open_stream(store[start:stop], options=options).read_all().to_pandas(use_threads=False)
    return stored


def write_bundle(path: Path, items: Mapping[str, Any]) -> None:
    """Save arrays, frames, plain data and dataclasses of them, so that each item can be read alone."""
    with atomic_path(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        archive.comment = _STAMP
        for name, item in items.items():
            store = io.BytesIO()
            archive.writestr(zipfile.ZipInfo(f"{name}.json"), json.dumps(_encode(item, store)))
            archive.writestr(zipfile.ZipInfo(f"{name}.bin"), store.getbuffer())


def read_item(path: Path, name: str) -> Any:
    """One item of a bundle; None if it holds no such item."""
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.comment != _STAMP:
                raise zipfile.BadZipFile("another format version")
            if f"{name}.json" not in archive.namelist():
                return None
            return _decode(json.loads(archive.read(f"{name}.json")), archive.read(f"{name}.bin"))
    except zipfile.BadZipFile as error:
        raise InputError(
            f"{path} cannot be read ({error}). Delete it, and the next run remakes it."
        ) from None
