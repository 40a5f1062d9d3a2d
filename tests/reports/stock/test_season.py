"""The season so far, by hand calculation."""

from datetime import date
from pathlib import Path

import pytest

from reports.common import theme
from reports.common.language import Language
from reports.stock.season import depletion_blocks, outlook_sentence, season_so_far
from reports.stock.season_charts import catch_rate_figure, progress_figure
from warehouse.records.history import daily_totals
from warehouse.storage.database import Warehouse
from zapas.publishing.dossier import load_dossier

EN = Language("en")
IN_SEASON = date(2020, 4, 1)
SINCE = "since 30 March 2020. No forecast is made."


def season(cli, tac, today=IN_SEASON):
    """Ten days at 20 t, then two vessels at 5 t each for twenty days: 400 t by 30 March."""
    rows = [f"2020-03-{day:02},A,20" for day in range(1, 11)]
    rows += [f"2020-03-{day},{name},5" for day in range(11, 31) for name in "AB"]
    text = "\n".join(["date,vessel,catch_t", "2019-03-05,A,7", *rows])
    Path("days.csv").write_text(text, encoding="utf-8")
    cli("import", "daily_reports", "days.csv", "--stock", "crab")
    if tac is not None:
        Path("tac.csv").write_text(f"year,tac_t\n2020,{tac}\n", encoding="utf-8")
        cli("import", "catches", "tac.csv", "--stock", "crab")
    shared = Warehouse.at(cli.db, shared=True)
    dossier = load_dossier(shared, "crab")
    return dossier, season_so_far(dossier, daily_totals(shared, "crab"), 2020, today)


@pytest.mark.parametrize(
    ("tac", "today", "sentence"),
    [
        (495, IN_SEASON, "At the recent pace, the TAC would run out on 9 April 2020."),
        (9000, IN_SEASON, "At the recent pace, the TAC would not run out this season."),
        (250, IN_SEASON, "The TAC was reached on 15 March 2020."),
        (495, date(2021, 1, 1), "The season is over, with 95 t of the TAC not reported."),
        (9000, date(2020, 12, 1), f"There has been no report for 246 days, {SINCE}"),
        (425, date(2020, 4, 5), f"There has been no report for 6 days, {SINCE}"),
        (250, date(2020, 12, 1), "The TAC was reached on 15 March 2020."),
        (0, IN_SEASON, "The TAC for this season is zero, and 400 t is reported."),
        (None, IN_SEASON, "No TAC is on record for the season of 2020."),
    ],
)
def test_when_the_tac_runs_out(cli, tac, today, sentence):
    _dossier, found = season(cli, tac, today)
    assert outlook_sentence(found, EN).replace("\N{NO-BREAK SPACE}", " ") == sentence
    assert bool(found.runs_out_on) == ("would run out on" in sentence)


def test_charts_and_the_depletion_estimate(cli):
    dossier, found = season(cli, 495)
    progress, rates = progress_figure(dossier, found, EN), catch_rate_figure(dossier, found, EN)
    assert list(progress.data.groupby("season")["so_far_t"].max()) == [7, 400]
    assert list(rates.data["catch_rate"].iloc[[0, 1, -1]]) == [7, 20, 5]
    assert "2020-04-09" in str(theme.themed(progress.chart, EN))
    assert "No depletion method" in depletion_blocks(dossier, 2020, EN)[0].text

    cli("assess", "crab", "leslie")
    stock = cli.sql("FROM estimates WHERE quantity = 'biomass' AND year = 2020")["value"][0]
    dossier = load_dossier(Warehouse.at(cli.db), "crab")
    assert EN.tonnes(stock) in depletion_blocks(dossier, 2020, EN)[0].text
    assert "no estimate" in depletion_blocks(dossier, 2019, EN)[0].text
