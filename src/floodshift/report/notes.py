"""The cautions in the tables' notes, gathered so that each can stand beside its number."""

from collections.abc import Collection

import pandas as pd

from floodshift.floods.cautions import TEXTS
from floodshift.models.registry import BULLETIN_17C
from floodshift.report.wording import listed
from floodshift.tables.frames import per_distinct_row

_SEPARATOR = "; "
_BULLETIN = "Bulletin 17C"
_WORDS = TEXTS | {"cover_held": f"the covariate {TEXTS['cover_held']}"}


def clauses(*notes: object) -> list[str]:
    """The distinct remarks of some notes."""
    parts = (part for note in notes if isinstance(note, str) for part in note.split(_SEPARATOR))
    return list(dict.fromkeys(filter(None, parts)))


def has_own_caution(notes: pd.Series) -> pd.Series:
    """Whether a note says anything of its flood, and not only of the Bulletin's beside it."""
    found = {note: any(not text.startswith(f"{_BULLETIN}:") for text in clauses(note)) for note in set(notes)}
    return notes.map(found).astype(bool)


def joined(*columns: pd.Series) -> pd.Series:
    """For each row, one note with the remarks of all these columns."""
    return per_distinct_row(lambda *notes: _SEPARATOR.join(clauses(*notes)), *columns)


def with_worded_cautions(table: pd.DataFrame, ignoring: Collection[str] = ()) -> pd.DataFrame:
    """A table with the codes of its column ``cautions`` spelt out in its ``note``."""

    def worded(note: object, codes: object) -> str:
        kept = (code for code in codes.split() if code not in ignoring) if isinstance(codes, str) else ()
        return _SEPARATOR.join(clauses(note, *(_WORDS[code] for code in kept)))

    return table.assign(note=per_distinct_row(worded, table["note"], table["cautions"]))


def of_bulletin(notes: pd.Series) -> pd.Series:
    """Its notes, with its name before each remark, to stand beside another model's."""
    return per_distinct_row(
        lambda note: _SEPARATOR.join(f"{_BULLETIN}: {text}" for text in clauses(note)), notes
    )


def with_reason_apart(recommended: pd.DataFrame) -> pd.DataFrame:
    """That table with the first remark of its note as ``why``, so that ``note`` holds cautions alone."""
    notes, name = recommended["note"].astype("str").fillna(""), BULLETIN_17C.name
    notes = notes.str.replace(f"{_SEPARATOR}{name}: (?:{name} )?", f"{_SEPARATOR}{_BULLETIN}: ", regex=True)
    parts = notes.str.partition(_SEPARATOR).reindex(columns=[0, 2], fill_value="")
    return recommended.assign(why=parts[0], note=parts[2])


def caution_lines(floods: pd.DataFrame, *, name_models: bool = True) -> list[str]:
    """A line for each remark on one gauge's floods, with the models and return periods that it concerns."""
    periods_of: dict[tuple[str, str], list[float]] = {}
    for model, period, note in floods[["model", "return_period", "note"]].to_numpy():
        for text in clauses(note):
            periods_of.setdefault((text, model), []).append(float(period))
    models_of: dict[tuple[str, str], list[str]] = {}
    for (text, model), periods in periods_of.items():
        everywhere = len(periods) == floods["return_period"].nunique()
        models_of.setdefault((text, "" if everywhere else f" (at {listed(periods)} years)"), []).append(model)
    return [
        f"{', '.join(models)}: {text}{where}" if name_models else f"{text}{where}"
        for (text, where), models in models_of.items()
    ]
