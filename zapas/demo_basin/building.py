"""Take the demo's files through the same path as anyone's stock files."""

from collections.abc import Iterator
from pathlib import Path

from warehouse.records.stocks import Stock, find_stock, list_stocks
from warehouse.records.undo import undo_import
from warehouse.storage.database import Warehouse
from zapas.demo_basin.contents import STOCKS, demo_files, stock_file_name
from zapas.demo_basin.stocks import LAST_YEAR
from zapas.demo_basin.writing import checksum, edited_files, write_basin, written_checksums
from zapas.pipeline import Request, Task, run_stock_file, run_stock_files
from zapas.recipe.draft import Draft
from zapas.recipe.stockfile import checked
from zapas.signing import sign
from zapas_core.errors import ZapasError
from zapas_core.messages import N_, Control, Message, joined
from zapas_core.progress import Progress

SIGNED = STOCKS[-1]
# An earlier release's demo had this stock's survey already summed, and its claws apart.
_RESURVEYED = "tanner-crab"


def build_demo(
    warehouse: Warehouse, folder: Path, request: Request, progress: Progress
) -> Iterator[Task]:
    """Write the files and run them. A second call finds every step up to date."""
    progress(N_("Simulating the basin"), None)
    if warehouse.exists and (foreign := _foreign_contents(warehouse, folder)):
        named = joined(foreign[:3], ", ")
        if len(foreign) > 3:
            named = N_("{items} and {more} more", items=named, more=len(foreign) - 3)
        raise ZapasError(
            "{path} holds more than the demo ({named}), and simulated records must not mix with "
            "real ones. Run the demo in an empty folder, or give it a warehouse of its own with "
            "{flag}. Nothing was changed.",
            path=warehouse.path,
            named=named,
            flag=Control("db", "demo.duckdb"),
        )
    if warehouse.exists and folder / stock_file_name(_RESURVEYED) not in edited_files(folder):
        _undo_former_survey(warehouse, written_checksums(folder))
    stock_files = write_basin(folder)
    for path in edited_files(folder):
        said = N_("Keeping your edits to {path} (delete it to get the demo's own back)", path=path)
        progress(said, None)
    *others, last = stock_files
    yield from run_stock_files(warehouse, others, request, progress)
    if find_stock(warehouse, SIGNED) is None:
        yield from sign_year_before(warehouse, last, progress)
    yield from run_stock_files(warehouse, [last], request, progress)


def sign_year_before(warehouse: Warehouse, stock_file: Path, progress: Progress) -> Iterator[Task]:
    """Advise from the records that there were a year earlier, and sign that."""
    draft = Draft.read(stock_file)
    for at, entry in enumerate(draft.values()["data"]):
        last = LAST_YEAR - (entry["kind"] != "catches")
        draft = draft.changed(("data", at, "where"), f"year <= {last}")
    list(run_stock_file(warehouse, checked(draft), Request(Path(), (), None, False), progress))
    signed = sign(warehouse, SIGNED, progress=progress, draft=draft)
    yield Task(SIGNED, "sign", str(signed.advice.year), True, signed.advice.summary)


def _undo_former_survey(warehouse: Warehouse, own: set[str]) -> None:
    with warehouse.read() as connection:
        imports = connection.execute(
            "SELECT import, kind FROM imports WHERE stock = ? AND undone_at IS NULL "
            "AND kind IN ('hauls', 'specimens') AND list_contains(?, sha256) ORDER BY import DESC",
            [_RESURVEYED, sorted(own)],
        ).fetchall()
    if any(kind == "hauls" for _, kind in imports):
        for number, _ in imports:
            undo_import(warehouse, number)


def _foreign_contents(warehouse: Warehouse, folder: Path) -> list[Message]:
    """Stocks that the demo did not define or, failing those, files imported into its stocks."""
    with warehouse.read() as connection:
        stocks = [
            N_('stock "{stock}"', stock=s.id)
            for s in list_stocks(warehouse)
            if not _is_the_demos(s)
        ]
        imports = connection.execute(
            "SELECT DISTINCT file, sha256 FROM imports WHERE undone_at IS NULL ORDER BY file"
        ).fetchall()
    own = set(map(checksum, demo_files().values())) | written_checksums(folder)
    return stocks or [
        N_("records from {file}", file=file)
        for file, sha256 in imports
        if sha256 not in own and _last_two_parts(file) not in demo_files()
    ]


def _is_the_demos(stock: Stock) -> bool:
    """A user may well choose the same id, so the stock must also be marked as the demo's are."""
    return (
        stock.id in STOCKS
        and _last_two_parts(stock.file or "") == stock_file_name(stock.id)
        and (stock.simulated or f"{stock.id}/truth.csv" not in demo_files())
    )


def _last_two_parts(path: str) -> str:
    """The warehouse may have been made on another system, with the other kind of slash."""
    return "/".join(path.replace("\\", "/").split("/")[-2:])
