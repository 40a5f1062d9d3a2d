"""A stock's records follow its stock file. All records here are simulated."""

import os
import random
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import pytest

import zapas
from warehouse.records.undo import undo_import
from warehouse.storage.database import Warehouse
from zapas_core.errors import WarehouseError, ZapasError

ADVICE = """
[assessments.leslie]
[advice]
basis = "leslie"
target_rate = { value = 0.1, illustrative = true }
max_increase = { value = 0.5, illustrative = true }
"""
HEADERS = {
    "reports": "date,vessel,catch_t,effort,wind",
    "catches": "year,catch_t",
    "tacs": "year,tac_t",
}
KINDS = {"reports": "daily_reports", "catches": "catches", "tacs": "catches"}
# ZAPAS_SEEDS=200 tries more.
SEEDS = range(int(os.environ.get("ZAPAS_SEEDS", "1")))


class Stock:
    """A season fished down from 1,000 t, and the files that an analyst keeps of it."""

    def __init__(self, seed=0):
        self.rng, left, reports = random.Random(seed), 1000, []
        for day in range(30):
            for vessel in ("Борей", "Восток"):
                catch = round(left * 0.008 * self.rng.uniform(0.95, 1.05), 3)
                left -= catch
                reports.append([date(2024, 9, 2) + timedelta(day), vessel, catch, 40, day % 7])
        self.tables = {
            "reports": reports,
            "catches": [[year, self.rng.randint(50, 90)] for year in range(2018, 2025)],
            "tacs": [[year, self.rng.randint(50, 90)] for year in range(2022, 2026)],
        }
        self.entries = dict.fromkeys(self.tables, "")

    def write(self, table, name=None, rows=None):
        rows = self.tables[table] if rows is None else rows
        path = Path(f"{name or table}.csv")
        lines = [HEADERS[table], *(",".join(map(str, row)) for row in rows)]
        path.write_text("\n".join(lines), encoding="utf-8")
        return path

    def run(self, assessing=ADVICE, **options):
        data = "".join(
            f'[[data]]\nkind = "{KINDS[table]}"\nfile = "{self.write(table)}"\n{more}\n'
            for table, more in self.entries.items()
        )
        Path("s.toml").write_text(f'id = "s"\n{data}{assessing}', encoding="utf-8")
        return zapas.run("s.toml", formats=(), **options)


def select(db, *queries):
    with Warehouse.at(db).read() as connection:
        return [connection.sql(f"{query} ORDER BY ALL").fetchall() for query in queries]


def records(db, stock="s"):
    """With their flags, kept columns, files and lines."""
    views = ("daily_reports", "catches", "rejected_rows")
    of_stock = (f"SELECT * EXCLUDE (import) FROM {view} WHERE stock = '{stock}'" for view in views)
    return select(db, *of_stock, f"FROM store.daily_totals WHERE stock = '{stock}'")


def advice(db):
    latest = "WHERE advice = (SELECT max(advice) FROM advice WHERE NOT out_of_date)"
    return select(
        db, f"SELECT year, tac_t FROM advice {latest}", f"SELECT text FROM caveats {latest}"
    )


def notes(steps):
    return " ".join(steps.loc[steps["step"] == "note", "result"])


def codes(db):
    return [code for (code,) in select(db, "SELECT code FROM caveats")[0]]


def test_a_deleted_row_is_named_at_each_run_and_in_the_advice_until_it_is_withdrawn(cli):
    stock = Stock()
    stock.run()
    tonnes = stock.tables["reports"].pop(20)[2]
    for _ in range(2):
        said = notes(stock.run())
        assert f"1 record (2024; {tonnes} t) of daily_reports, from reports.csv" in said
        assert "gone_from_file" in codes(cli.db)
    assert not notes(stock.run(replace=True))
    stock.run(db="empty.duckdb")
    assert advice(cli.db) == advice("empty.duckdb")


def test_a_file_that_is_continued_accumulates_and_the_advice_is_not_warned(cli):
    stock = Stock()
    season = stock.tables["reports"]
    for part in (season[:30], season[30:]):
        stock.tables["reports"] = part
        steps = stock.run(replace=True)
    assert "30 records" in notes(steps)
    assert len(records(cli.db)[0]) == 60
    assert "gone_from_file" not in codes(cli.db)


def test_an_edited_entry_is_followed_with_replace_and_a_removed_one_is_named(cli):
    stock = Stock()
    assert 'Only kept: "wind"' in stock.run("")["result"][0]
    stock.entries["reports"] = "where = \"date >= '2024-09-27'\""
    assert "50 records" in notes(stock.run(""))
    stock.run("", replace=True)
    assert len(records(cli.db)[0]) == 10
    stock.entries["reports"] = ""
    assert not notes(stock.run(""))
    assert len(records(cli.db)[0]) == 60
    del stock.entries["tacs"]
    said = notes(stock.run(""))
    assert "does not list: 1 record (2025) of catches, from tacs.csv" in said
    assert "do not give: 3 records (2022-2024;" in said


def test_a_corrected_file_does_not_blank_what_a_later_one_filled_in(cli, monkeypatch):
    stock = Stock()
    monkeypatch.setitem(HEADERS, "catches", "year,catch_t,tac_t")
    stock.tables["catches"] = [[2022, 5, ""], [2023, 6, ""]]
    stock.run("")
    stock.tables["catches"][0][1] = 7
    stock.run("", replace=True)
    assert select(cli.db, "SELECT count(tac_t), sum(catch_t) FROM catches") == [[(4, 13)]]


def test_the_warning_of_a_bad_row_ends_when_the_row_is_deleted(cli):
    stock = Stock()
    stock.entries = {"reports": "skip_bad = true"}
    stock.tables["reports"][9][2] = "?!"
    stock.run()
    assert "rejected_rows" in codes(cli.db)
    del stock.tables["reports"][9]
    stock.run()
    assert "rejected_rows" not in codes(cli.db)


def test_fresh_loses_nothing_and_does_nothing_twice(cli):
    stock = Stock()
    stock.run()
    Path("both.csv").write_text("stock,year,catch_t\ns,1999,5\nother,1999,6", encoding="utf-8")
    zapas.import_records("catches", "both.csv")
    zapas.assess("s", "delury")
    before, other = records(cli.db), records(cli.db, "other")
    del stock.entries["catches"], stock.entries["tacs"]
    assert "undo import 6" in notes(stock.run(fresh=True))
    assert (records(cli.db)[1], records(cli.db, "other")) == ([], other)
    assert select(cli.db, "SELECT run FROM runs WHERE latest") == [[(1,)]]
    assert set(zapas.verify()["verdict"]) == {"same"}
    imports = select(cli.db, "FROM imports")
    assert cli("run", "s.toml", "--format=none", "--fresh").out.count("up to date") == 3
    assert select(cli.db, "FROM imports") == imports
    zapas.undo(6)
    zapas.undo(5)
    assert records(cli.db) == before


def test_a_fresh_run_that_is_refused_changes_nothing(cli):
    stock = Stock()
    stock.run("")
    before = records(cli.db)
    stock.tables["tacs"][0][1] = "x"
    with pytest.raises(ZapasError, match="not a number"):
        stock.run("", fresh=True)
    assert records(cli.db) == before


def correct(stock):
    rng = stock.rng
    table = rng.choice(["reports", "reports", "catches", "tacs"])
    rows = stock.tables[table]
    row = rng.choice(rows)
    slips = ["delete", "figure", *(["vessel", "date", "twice", "bad"] * (table == "reports"))]
    match rng.choice(slips):
        case "delete" if len(rows) > 2:
            rows.remove(row)
        case "figure":
            row[2 if table == "reports" else 1] = rng.randint(5, 9)
        case "vessel":
            row[1] = rng.choice(["Барей", "БОРЕЙ", "Восход"])
        case "date":
            row[0] += timedelta(rng.choice([-40, 1, 3]))
        case "twice":
            rows.append([*row[:2], 1.5, 10, "calm"])
        case "bad":
            row[2] = "?!"
            stock.entries["reports"] = "skip_bad = true"


def edit(stock):
    table = stock.rng.choice(list(stock.tables))
    if table == "reports":
        where = stock.rng.choice(["true", "date > '2024-09-08'", "vessel <> 'Восток'"])
        stock.entries[table] = f'skip_bad = true\nwhere = "{where}"'
    elif stock.entries.pop(table, None) is None:
        stock.entries[table] = ""


def import_by_hand(stock, db):
    """Whatever an import does, undoing it gives back the records exactly."""
    rng, table = stock.rng, stock.rng.choice(["reports", *stock.tables])
    rows = stock.tables[table]
    rows = rng.choice([rows, rows, rows[len(rows) // 2 :], rng.sample(rows, 2)])
    path = stock.write(table, rng.choice([table, f"{table}-2"]), rows)
    earlier = select(db, f"SELECT import FROM imports WHERE kind = '{KINDS[table]}'")[0]
    replaces = {"replaces": rng.choice(earlier)[0]}
    options = rng.choice([{}, {"replace": True}, {"replace": True}, {"adds": True}, replaces])
    before = records(db)
    done = zapas.import_records(KINDS[table], path, stock="s", skip_bad=True, **options)
    if done["import"].notna().any() and rng.random() < 0.5:
        try:
            undo_import(Warehouse.at(db), int(done["import"][0]))
        except WarehouseError as error:
            pytest.fail(f"The last import could not be undone: {error}")
        assert records(db) == before


@pytest.mark.parametrize("seed", SEEDS)
def test_any_history_ended_by_fresh_gives_what_an_empty_warehouse_does(cli, seed):
    stock = Stock(seed)
    rng = stock.rng
    stock.run("")
    for _ in range(8):
        rng.choice([correct, correct, edit])(stock)
        # A refusal is a fair end to any step.
        with suppress(ZapasError):
            match rng.choice(["run", "run", "import", "import", "import", "undo"]):
                case "run":
                    stock.run("", replace=rng.random() < 0.6, fresh=rng.random() < 0.15)
                case "import":
                    import_by_hand(stock, cli.db)
                case "undo":
                    zapas.undo(rng.choice(select(cli.db, "SELECT import FROM imports")[0])[0])
        twice = "SELECT year FROM catches GROUP BY year HAVING count(*) > 1"
        assert select(cli.db, twice) == [[]]
    stock.run(fresh=True)
    assert not notes(stock.run())
    stock.run(db="empty.duckdb")
    assert records(cli.db) == records("empty.duckdb")
    assert advice(cli.db) == advice("empty.duckdb")


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_a_file_corrected_within_its_period_is_followed_by_replace_alone(cli, seed):
    stock = Stock(seed)
    stock.entries = {"reports": "skip_bad = true"}
    stock.run("")
    for _ in range(3):
        rows = stock.tables["reports"]
        row = stock.rng.choice(rows[2:50])
        match stock.rng.randrange(4):
            case 0:
                rows.remove(row)
            case 1:
                row[1] = "Восход"
            case 2:
                row[0] += timedelta(stock.rng.choice([-400, 1, 60]))
            case 3:
                rows.append([*row[:2], 1.5, 10, 0])
        stock.run("", replace=True)
        held = select(cli.db, "SELECT date, vessel, catch_t, effort, wind FROM daily_reports")[0]
        assert held == sorted(map(tuple, rows))
