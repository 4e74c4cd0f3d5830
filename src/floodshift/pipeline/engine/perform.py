"""Call a step's function with what it takes, wherever the products of earlier steps are kept."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from floodshift.common.remarks import collect_warnings
from floodshift.pipeline.engine.plan import Product, Task, parameters, steps
from floodshift.pipeline.engine.step import EVERYTHING, History, Made

if TYPE_CHECKING:
    from pandas import DataFrame

Items = dict[str, Any]
"""All that one job made, under names by which each part can be loaded alone."""
Load = Callable[[Product, int | None, str], Any]
"""Gives one item of a product's job for a shard, or None if there is no such item."""

_ROWS_IN_A_PIECE = 500_000
# Each piece loads every shard again, so with no bound the time would grow with the square of the rows.
_MOST_PIECES = 8


def value_of(product: Product, shard: int | None, load: Load, item: str = "value") -> Any:
    """The product's value as a job for ``shard`` takes it."""
    if not product.shards:
        return load(product, None, item)
    if shard is None:
        return _Shards(product, load, item)
    return load(product, None, f"value {shard}") if product.declaration.deals else load(product, shard, item)


@dataclass(frozen=True)
class _Shards(Sequence[Any]):
    """Loads a shard only when it is asked for, so that memory does not grow with the study."""

    product: Product
    load: Load
    item: str

    def __len__(self) -> int:
        return self.product.shards

    def __getitem__(self, index: Any) -> Any:
        return value_of(self.product, range(len(self))[index], self.load, self.item)


@dataclass(frozen=True)
class StoredTables:
    """The tables of some products."""

    products: Sequence[Product]
    load: Load
    consulted: tuple[str, ...] = EVERYTHING
    shard: int | None = None

    @property
    def names(self) -> list[str]:
        """Those that this study has."""
        return [name for product in self.products for name in product.tables]

    def _parts(self, name: str, sites: Collection[str] | None = None) -> Iterator["DataFrame"]:
        if self.consulted != EVERYTHING and name not in self.consulted:
            raise KeyError(f"the step does not declare that it consults the table {name}")
        for product in (product for product in self.products if name in product.tables):
            for shard in (
                [self.shard] if self.shard is not None and product.declaration.sharded else product.jobs
            ):
                if (part := self.load(product, shard, f"table {name}")) is not None:
                    yield part if sites is None else part[part["site_no"].isin(sites)]
                    del part  # before the next is loaded

    def read(self, name: str, sites: Collection[str] | None = None) -> "DataFrame":
        """In its declared shape, perhaps for some gauges only. A table that the study lacks has no rows."""
        return _stacked(name, self._parts(name, sites))

    def pieces(self, name: str) -> Iterator["DataFrame"]:
        """The same rows in one or more frames, of which none splits a gauge."""
        from floodshift.tables.catalogue import table_catalogue

        by_gauge = table_catalogue()[name].sort[0] == "site_no"
        parts, sites, rows = [], set(), 0
        for part in self._parts(name):
            parts.append(part)
            if by_gauge:
                sites.update(part["site_no"].unique().tolist())
                rows += len(part)
            if rows > _ROWS_IN_A_PIECE:
                parts.clear()
            del part
        if rows <= _ROWS_IN_A_PIECE:
            yield _stacked(name, parts)
            return
        ordered, size = (
            sorted(sites),
            math.ceil(len(sites) / min(math.ceil(rows / _ROWS_IN_A_PIECE), _MOST_PIECES)),
        )
        for start in range(0, len(ordered), size):
            yield self.read(name, ordered[start : start + size])


def _stacked(name: str, parts: Iterable["DataFrame"]) -> "DataFrame":
    from floodshift.tables.frames import stack_frames
    from floodshift.tables.writing import arrange

    return arrange(name, stack_frames({name: part} for part in parts).get(name))


def _taken(parameter: str, task: Task, shard: int | None, load: Load) -> Any:
    if parameter == "study":
        return task.study()
    if parameter == "name":
        return task.product.name
    if parameter == "shard":
        return shard
    if parameter == "tables":
        return StoredTables(task.needs, load, task.product.declaration.consults, shard)
    if parameter == "history":
        parts = [load(product, job, "history") for product in task.needs for job in product.jobs]
        return History(
            [item for part in parts for item in part.inputs],
            [text for part in parts for text in part.warnings],
        )
    declared = [step for step, _ in steps().values() if parameter in (step.gives, *step.also_gives)]
    if not declared:
        raise TypeError(f"{task.product.step} takes `{parameter}`, which no step gives")
    item = "value" if declared[0].gives == parameter else f"other {parameter}"
    values = {
        product.name: value_of(product, shard, load, item)
        for product in task.needs
        if product.declaration in declared
    }
    return values if declared[0].each else values.get("")


def perform(task: Task, shard: int | None, load: Load, out: Path) -> Items:
    """Run one job of a task. The step writes its files, if it has any, under ``out``."""
    step, function = steps()[task.product.step]
    arguments = {
        name: out if name == "out" else _taken(name, task, shard, load)
        for name in parameters(task.product.step)
    }
    with collect_warnings() as warnings:
        made = function(**arguments) or Made(None)
    if undeclared := made.tables.keys() - {table.name for table in step.writes}:
        raise ValueError(f"{task.product.step} does not declare the tables {sorted(undeclared)}")
    values = (
        {f"value {index}": part for index, part in enumerate(made.value)}
        if step.deals
        else {"value": made.value}
    )
    tables = {f"table {name}": frame for name, frame in made.tables.items() if name in task.product.tables}
    others = {f"other {name}": value for name, value in made.others.items()}
    return values | tables | others | {"history": History(list(made.inputs), warnings)}
