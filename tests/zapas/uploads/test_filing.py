"""Whatever is uploaded or undone, the stock's folder gives the same records. All are simulated."""

import shutil
from datetime import date, timedelta
from pathlib import Path

import pytest

import zapas
from warehouse.importing import ImportOptions
from warehouse.storage.database import Warehouse
from zapas.recipe.home import draft_of
from zapas.uploads import filing, shelf
from zapas.uploads.proposing import propose_sheets
from zapas.uploads.seasons import Season
from zapas.uploads.undoing import take_back
from zapas_core.errors import ZapasError
from zapas_core.progress import silent

WORKBOOK = Path(__file__).parents[3] / "docs" / "tutorial" / "crab.xlsx"
EFFORT = {"map": {"effort": "Baskets hauled"}}


def reports(year, catches=(1, 2, 3, 4)):
    rows = (f"{year}-05-0{day};Борей;{catch};40" for day, catch in enumerate(catches, 1) if catch)
    return "\n".join(["date;vessel;catch_t;Baskets hauled", *rows])


class Desk:
    def __init__(self, folder):
        self.folder, self.warehouse = folder, Warehouse.at(folder / "zapas.duckdb")

    def request(self, name, text, corrects=False, stock="crab", **options):
        file = name if text is None else self.folder / name
        if text is not None:
            file.write_text(text, encoding="utf-8")
        sheets = propose_sheets(self.warehouse, stock, file)
        for sheet in sheets:
            sheet.settle(corrects=corrects)
        parts = (filing.Part(e.kind, ImportOptions(**e.options | options)) for e in sheets)
        return filing.Request(file, tuple(parts), stock)

    def upload(self, *given, **options):
        return filing.carry_out(self.warehouse, self.request(*given, **options), {}, silent)

    def rehearse(self, *given, **options):
        return filing.rehearse(self.warehouse, self.request(*given, **options), silent)

    @property
    def draft(self):
        return draft_of(self.warehouse, "crab")

    @property
    def files(self):
        return [entry["file"] for entry in self.draft.values().get("data", ())]

    def records(self, kind="daily_reports", db=None):
        query = (
            f"SELECT * EXCLUDE (import, file, line) FROM {kind} WHERE stock = 'crab' ORDER BY ALL"
        )
        with Warehouse(db or self.warehouse.path).read() as connection:
            return connection.sql(query).df()

    def agreed(self, kind="daily_reports"):
        """The records, once a run here has found nothing to do and a run elsewhere the same."""
        steps = zapas.run(self.draft.path, formats=[], db=self.warehouse.path)
        assert not steps["done"].any()
        assert "note" not in set(steps["step"])
        copy = self.folder / "copy"
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(self.draft.path.parent, copy)
        zapas.run(copy / self.draft.path.name, formats=[], db=copy / "other.duckdb")
        here = self.records(kind)
        assert here.to_csv() == self.records(kind, copy / "other.duckdb").to_csv()
        return here


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def test_a_workbook_of_four_sheets_is_one_upload_with_its_season(desk):
    request = desk.request(WORKBOOK, None)
    assert [part.kind for part in request.parts] == ["daily_reports", "hauls", "strata", "catches"]
    done = filing.carry_out(desk.warehouse, request, {"crab": "11-01"}, silent)
    season = done.seasons["crab"]
    assert (season.start, season.is_cut_by("01-01")) == ("11-01", True)
    assert desk.files == ["data/crab.xlsx"] * 4
    assert desk.draft.values()["season_start"] == "11-01"
    assert done.kept[0].read_bytes() == WORKBOOK.read_bytes()
    assert done.changes[0].before.tonnes == 0
    assert done.changes[0].after.tonnes == pytest.approx(desk.agreed()["catch_t"].sum())


def test_a_corrected_file_next_years_file_and_their_undoing(desk):
    desk.upload("fleet.csv", reports(2023), **EFFORT)
    desk.draft.path.write_text(desk.draft.text + "# Checked by the port.\n", encoding="utf-8")
    desk.upload("fleet.csv", reports(2024))
    [change] = desk.upload("fleet.csv", reports(2024, (1, 9, None, 4)), corrects=True).changes
    assert (change.before.tonnes, change.after.tonnes) == (20, 24)
    assert list(change.losses) == ["There will be 1 record fewer."]
    assert desk.files == ["data/fleet.csv", "data/fleet (3).csv"]
    assert desk.agreed()["effort"].tolist() == [40] * 7

    take_back(desk.warehouse, 3)
    assert desk.files == ["data/fleet.csv", "data/fleet (2).csv"]
    assert "replace" not in desk.draft.text
    assert desk.agreed()["catch_t"].sum() == 20
    take_back(desk.warehouse, 1)
    take_back(desk.warehouse, 2)
    assert (desk.files, len(desk.records())) == ([], 0)
    assert "# Checked by the port." in desk.draft.text


def test_the_same_file_again_keeps_its_mapping_and_a_loss_is_announced(desk):
    desk.upload("fleet.csv", reports(2023), **EFFORT)
    text = desk.draft.text
    assert desk.upload("renamed.csv", reports(2023)).results[0].id is None
    assert desk.draft.text == text
    assert not list(desk.rehearse("fleet.csv", reports(2023), replace=True).changes[0].losses)
    [change] = desk.upload("fleet.csv", reports(2023), map={"effort": ""}).changes
    assert list(change.losses) == ["4 records will lose their effort."]
    assert desk.records()["effort"].isna().all()


def test_figures_that_replace_others_are_listed_after_them(desk):
    desk.upload("all.csv", reports(2023))
    desk.upload("one.csv", reports(2023, (7,)), replace=True)
    with pytest.raises(ZapasError, match="other loaded files hold them too"):
        desk.upload("all.csv", reports(2023, (None, 2, 3, 4)), corrects=True)
    desk.upload("all.csv", reports(2023, (5, 2, 3, 4)), corrects=True, replace=True)
    assert desk.files == ["data/one.csv", "data/all (2).csv"]
    assert desk.agreed()["catch_t"].tolist() == [5, 2, 3, 4]


def test_a_mend_is_in_the_stock_file_and_the_kept_file_is_as_it_came(desk):
    text = reports(2023, (1, "two", 3))
    [row] = desk.rehearse("fleet.csv", text).previews[0].rejected
    assert (row.line, row.cells["catch_t"]) == (3, "two")
    assert not desk.warehouse.exists
    assert not (desk.folder / "stocks").exists()
    mend = {"line": 3, "column": "catch_t", "was": "two", "now": "2,5"}
    [kept] = desk.upload("fleet.csv", text, mend=[mend]).kept
    assert kept.read_text(encoding="utf-8") == text
    assert desk.agreed()["catch_t"].tolist() == [1, 2.5, 3]

    kept.write_text(reports(2023, (1, 8, 3)), encoding="utf-8")
    with pytest.raises(ZapasError, match='line 3 has no "two" under "catch_t"'):
        zapas.run(desk.draft.path, formats=[], db=desk.warehouse.path)


def test_a_file_of_several_stocks_is_listed_by_each(desk):
    desk.upload("catch.csv", "stock,year,catch_t\ncrab,2020,5\ncod,2020,7", stock=None)
    assert desk.agreed("catches")["catch_t"].tolist() == [5]
    assert draft_of(desk.warehouse, "cod").values()["data"][0]["file"] == "data/catch.csv"


def test_a_pattern_in_a_written_stock_file_reads_no_upload_twice(desk):
    (desk.folder / "own" / "data").mkdir(parents=True)
    for year in (2021, 2022):
        (desk.folder / f"own/data/{year}.csv").write_text(reports(year), encoding="utf-8")
    recipe = 'id = "crab"\ndata = [\n  { kind = "daily_reports", file = "data/*.csv" }, # Ours\n]\n'
    (desk.folder / "own/crab.toml").write_text(recipe)
    zapas.run(desk.folder / "own/crab.toml", formats=[], db=desk.warehouse.path)
    desk.upload("2022.csv", reports(2022, (1, 2, 3, 9)), corrects=True)
    assert desk.files == ["data/2021.csv", "uploads/2022.csv"]
    assert desk.agreed()["catch_t"].sum() == 25
    assert "# Ours" in desk.draft.text


def test_a_stock_file_that_changes_during_the_import_is_left_and_nothing_is_stored(desk):
    desk.upload("a.csv", reports(2023))
    path, edited = desk.draft.path, desk.draft.text + "# Edited.\n"
    request = desk.request("b.csv", reports(2024))
    with pytest.raises(ZapasError, match="changed elsewhere"):
        filing.carry_out(desk.warehouse, request, {}, lambda *_: path.write_text(edited))
    assert (path.read_text(), len(desk.records())) == (edited, 4)
    assert [each.name for each in (path.parent / "data").iterdir()] == ["a.csv"]


def test_a_shared_warehouse_takes_no_upload(desk):
    request = desk.request("a.csv", reports(2023))
    with pytest.raises(ZapasError, match="shared"):
        filing.carry_out(desk.warehouse.as_shared(), request, {}, silent)


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("..\\..\\улов 2024.xlsx", "улов 2024.xlsx"),
        ("a[1]*?.csv", "a_1___.csv"),
        ("con.csv", "con_.csv"),
        ("..", "upload"),
    ],
)
def test_a_kept_file_has_a_name_that_every_system_takes(given, name):
    assert shelf.safe_name(given) == name


@pytest.mark.parametrize(
    ("first", "days", "start"),
    [
        (date(2023, 9, 12), 200, "09-01"),
        (date(2023, 4, 1), 90, "01-01"),
        (date(2023, 1, 1), 360, None),
    ],
)
def test_the_season_is_proposed_from_the_fleets_break(first, days, start):
    fished = {first + timedelta(day): 10 for day in range(days)}
    misdated = {date(2023, 7, 20): 1}
    assert Season(fished | misdated, "01-01", first=True).proposed == start
    assert Season(fished, "02-01", first=True).start == "02-01"
    assert Season(fished, "01-01", first=False).start == "01-01"
