"""This season: the catch so far against the TAC, and against earlier seasons."""

from datetime import date

import streamlit as st

from reports.common.blocks import Block
from reports.common.document import Fact
from reports.common.language import BLANK, Language
from reports.stock.season import Season, depletion_blocks, outlook_sentence, season_so_far
from reports.stock.season_charts import catch_rate_figure, progress_figure
from reports.stock.series import tonnes
from reports.stock.status import Level
from warehouse.records.history import daily_totals
from warehouse.storage.database import Warehouse
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.glance import trusted
from zapas.dashboard.shared.header import open_stock
from zapas.dashboard.shared.reading import dossier_of, until_changed
from zapas.dashboard.shared.render import show_blocks
from zapas.dashboard.shared.visit import Visit, choose

_days_of = until_changed(daily_totals)


def show_season(visit: Visit) -> None:
    dossier = open_stock(visit, resets=("season",))
    if dossier is None:
        return
    _, stock = visit.language, dossier.stock.id
    years = sorted(set(_days_of(visit.warehouse, stock)["season"]), reverse=True)
    if not years:
        markup.next_step(
            _("This stock has no daily reports"),
            _("Once an analyst imports the vessels' daily reports, the season is followed here."),
        )
        return
    names = {str(year): _("Season of {year}", year=year) for year in years}
    with st.container(horizontal=True, vertical_alignment="top"):
        answer = st.container()
        year = int(choose("season", _("Season"), names, width=190))
    season, figures, depletion = _drawn(visit.warehouse, stock, year, date.today(), _)
    level = trusted(_level(season), dossier) if season.advised else _level(season)
    with answer:
        markup.part("finding", outlook_sentence(season, _), level, _facts(season, _))
    show_blocks(figures, _, f"{stock}-season-{year}")
    markup.part("heading", _("The stock on the fishing ground"))
    show_blocks(depletion, _, f"{stock}-depletion")


@until_changed
def _drawn(
    warehouse: Warehouse, stock: str, year: int, today: date, _: Language
) -> tuple[Season, list[Block], list[Block]]:
    dossier = dossier_of(warehouse, stock)
    season = season_so_far(dossier, _days_of(warehouse, stock), year, today)
    figures: list[Block] = [
        progress_figure(dossier, season, _),
        catch_rate_figure(dossier, season, _),
    ]
    return season, figures, depletion_blocks(dossier, year, _)


def _level(season: Season) -> Level:
    if season.tac_t is None:
        return "unknown"
    if season.catch_t > season.tac_t:
        return "danger"
    return "caution" if season.stopped and not season.reached_on else "good"


def _facts(season: Season, _: Language) -> list[Fact]:
    until = _("To {date}", date=_.date(season.last_report))
    tac = BLANK if season.tac_t is None else tonnes(season.tac_t, _)
    facts = [
        Fact(_("Catch in daily reports"), tonnes(season.catch_t, _), until),
        Fact(_("Advised TAC") if season.advised else _("TAC"), tac),
    ]
    if season.tac_t:
        left = season.tac_t - season.catch_t
        amount = tonnes(abs(left), _)
        said = _("{amount} left", amount=amount) if left >= 0 else _("{amount} over", amount=amount)
        facts.append(Fact(_("Uptake of the TAC"), _.percent(season.catch_t / season.tac_t), said))
    if not (season.over or season.stopped):
        span = _.ngettext("Over the last {n} day", "Over the last {n} days", season.pace_days)
        facts.append(Fact(_("Catch a day"), tonnes(season.pace_t, _), span))
    return facts
