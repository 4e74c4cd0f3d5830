"""How a step is declared, and what it may be handed."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar

from floodshift.settings.study import Study
from floodshift.tables.declaration import Table
from floodshift.tables.provenance import Input

if TYPE_CHECKING:
    from pandas import DataFrame

Value = TypeVar("Value")

EVERYTHING = ("*",)
"""For ``reads`` and ``consults``: every setting, or every table."""
FILES = ("<files>",)
"""For ``reads``: just the settings that name input files."""


def always(study: Study) -> bool:
    """For ``when``."""
    return True


@dataclass(frozen=True)
class Made(Generic[Value]):
    """What a step returns."""

    value: Value
    """For later steps: arrays, frames, plain data, and dataclasses of them."""
    tables: Mapping[str, "DataFrame"] = field(default_factory=dict)
    """Its rows of the tables that it declares. One that is absent has no rows."""
    inputs: Collection[Input] = ()
    """What it downloaded or checksummed, for provenance.json."""
    others: Mapping[str, Any] = field(default_factory=dict)
    """The values that it ``also_gives``."""


class Tables(Protocol):
    """The tables that a step consults: in a sharded step, the rows of its own shard."""

    @property
    def names(self) -> list[str]:
        """Those that this study has."""

    def read(self, name: str, sites: Collection[str] | None = None) -> "DataFrame":
        """In its declared shape, perhaps for some gauges only. A table that the study lacks has no rows."""

    def pieces(self, name: str) -> Iterator["DataFrame"]:
        """The same rows in one or more frames, of which none splits a gauge."""


@dataclass(frozen=True)
class History:
    """What every earlier step took in, and warned of."""

    inputs: list[Input]
    warnings: list[str]


@dataclass(frozen=True)
class Result:
    """A file that a step writes for the user, or a folder of files whose names depend on the data."""

    path: str
    """Relative to the output folder."""
    caption: str = ""
    """With one (a file in workflow/report), it goes into ``snakemake --report``."""
    category: str = ""
    holds: Callable[[Study], Iterable[str]] | None = None
    """For a folder: globs for the names that it will get, so that a user's file in their way is found early."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Step:
    """A step's declaration, from which its rule follows. Put one on a function in this package, as a decorator.

    The function's parameters say what it takes: ``study``, ``name`` (see ``each``), ``shard``, ``tables``, ``history``,
    ``out`` (an empty folder that stands for the output folder), and by name what earlier steps ``give``.
    A sharded step gets its own shard of a sharded value, and any other step a sequence of them all. Values
    of steps with ``each`` come as a mapping by name. The value of a step that the study skips is None.
    """

    reads: tuple[str, ...] = ()
    """Settings, such as ``risk`` or ``analysis.models``. Only a change to these runs it again, and using any
    other raises AttributeError. ``{name}`` stands for the name from ``each``."""
    ignores: tuple[str, ...] = ()
    """Parts of those sections that it does not read."""
    gives: str = ""
    """The parameter under which later steps take its value."""
    also_gives: tuple[str, ...] = ()
    """Those of ``Made.others``, which are stored apart, for a step that needs only a few numbers."""
    writes: tuple[Table, ...] = ()
    consults: tuple[str, ...] = ()
    """Earlier steps' tables that it reads."""
    results: tuple[Result, ...] | Callable[[Study, list[str]], Iterable[Result]] = ()
    """What it writes under ``out``; a function gets the study and the names of the consulted tables."""
    home: Callable[[Study], Path] | None = None
    """The folder that ``out`` stands for, if not the output folder."""
    when: Callable[[Study], object] = lambda study: study.has_peaks
    each: Callable[[Study], Iterable[str]] | None = None
    """Take the step once for each of these names."""
    sharded: bool = False
    """Take it once for each shard."""
    shards: Callable[[Study], int] = lambda study: study.shards
    """How many there are."""
    deals: bool = False
    """Its value is a list with an item for each shard."""
    stamp: Callable[[Study], str] | None = None
    """Anything else whose change should run it again."""
    target: str = ""
    """The Snakemake target that asks for it, if it is no part of a plain run."""
    downloads: bool = False
    """It then stays on the submit host, since compute nodes often have no network."""
    memory_mb: int = 1000
    minutes: int = 30
    threads: int = 1

    def __call__(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """Declare ``function`` as this step. It stays a plain function."""
        DECLARED[function.__name__] = (self, function)
        return function


DECLARED: dict[str, tuple[Step, Callable[..., Made[Any] | None]]] = {}
"""Every step and its function, by the function's name, which is also its rule's."""
