"""One job: load what its step takes, run it, and put what it made in place."""

import gc
import logging
import shutil
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from floodshift.common.errors import FloodshiftError, describe_os_error
from floodshift.common.geodata_paths import prepare_geodata
from floodshift.jobs.bundles import read_item, write_bundle
from floodshift.jobs.ledger import Ledger
from floodshift.jobs.output import MARKER, publish, remove_old_work, retire_others, work_file
from floodshift.pipeline.engine.perform import perform
from floodshift.pipeline.engine.plan import Product, Task

_log = logging.getLogger("floodshift")

ERROR_MARK = "floodshift error: "
FAULT_MARK = "unexpected fault"
_KEPT_BLOCK_BYTES = 30 * 2**20


@dataclass(frozen=True)
class Order:
    """All that a rule tells its jobs."""

    task: Task
    output: str
    home: str
    """The folder that its results are relative to."""
    folders: list[str]
    """Those of its results whose old files it must remove."""
    reported: list[str]
    """Those of which ``snakemake --report`` shows a copy."""
    kept: list[str] | None
    """If given, it removes every result on record that lies outside these paths."""

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> Self:
        """Undo ``asdict``."""
        task = plain["task"]
        product, *needs = (
            Product(**item | {"tables": tuple(item["tables"])}) for item in (task["product"], *task["needs"])
        )
        return replace(cls(**plain), task=Task(product, task["settings"], tuple(needs)))


def _carry_out(order: Order, shard: int | None) -> None:
    output, product, ledger = Path(order.output), order.task.product, Ledger(Path(order.home))
    ledger.open()
    scratch = output / work_file(product, shard or 0, ".files")
    shutil.rmtree(scratch, ignore_errors=True)
    scratch.mkdir(parents=True)
    try:
        items = perform(order.task, shard, lambda *of: read_item(output / work_file(*of[:2]), of[2]), scratch)
        for folder in order.reported:
            (scratch / folder).mkdir(parents=True, exist_ok=True)
            shutil.copytree(scratch / folder, output / work_file(product, None, ".files"), dirs_exist_ok=True)
        publish(scratch, ledger, [ledger.folder / folder for folder in order.folders])
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    for folder in order.reported:
        (ledger.folder / folder).mkdir(parents=True, exist_ok=True)
        (ledger.folder / folder / MARKER).touch()
    if order.kept is not None:
        retire_others(ledger, [Path(path) for path in order.kept])
    remove_old_work(output, product.rule, keep=product.key)
    write_bundle(output / work_file(product, shard), items)


def run_order(plain: dict[str, Any], shard: str | None, log: str) -> str | int:
    """Run a job, and give what ``sys.exit`` takes: 0, or the words of its fault, which its log has too."""
    prepare_geodata()
    order = Order.from_plain(plain)
    gc.freeze()  # sweeping the imported modules again and again would cost a third of a second
    # Once glibc has freed a block this large, it keeps smaller ones for reuse, and so spares many page faults.
    bytes(_KEPT_BLOCK_BYTES)
    try:
        logging.basicConfig(
            filename=log,
            filemode="w",
            encoding="utf-8",
            format="%(asctime)s %(levelname)s %(message)s",
            force=True,
        )
        logging.captureWarnings(True)
        logging.raiseExceptions = False  # on a full disk the log fails too
        _log.setLevel(logging.INFO)
        _log.info("%s started", order.task.product.rule)
        _carry_out(order, None if shard is None else int(shard))
        _log.info("%s finished", order.task.product.rule)
        gc.freeze()
    except (FloodshiftError, OSError) as error:
        message = describe_os_error(error) if isinstance(error, OSError) else str(error)
        marked = "".join(f"\n{ERROR_MARK}{line}" for line in message.splitlines())
        _log.error("%s", marked)
        return marked
    except Exception:
        _log.exception(FAULT_MARK)
        return f"floodshift met an {FAULT_MARK}: see {log}"
    return 0
