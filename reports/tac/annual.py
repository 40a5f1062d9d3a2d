"""The annual report: status and TAC by zone, totals by species, then each stock's page one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import combinations

from reports.advice.summary import signed
from reports.common.blocks import Paragraph, Table
from reports.common.document import Document, Part, Section, Sheet, Subheading
from reports.common.dossier import Dossier
from reports.common.language import NO_BREAK, Language
from reports.methods.scenarios import by_species, summed_msy_blocks
from reports.methods.zones.blocks import zones_blocks
from reports.stock.series import lead_series, run_label
from reports.stock.status import stock_status, stock_trend
from reports.tac.authors import Authorship, sheet_with_headings
from reports.tac.sheet import stock_sheet
from warehouse.records.stocks import Zone, with_parents

_INDENT = 4 * NO_BREAK


@dataclass(frozen=True, eq=False)
class Basin:
    """All stocks of a shared warehouse."""

    dossiers: tuple[Dossier, ...]
    zones: Mapping[str, Zone]
    version: str
    today: date

    def path(self, dossier: Dossier) -> tuple[str, ...]:
        """The codes of a stock's zone and of those that it lies in, the widest first."""
        return tuple(with_parents(dossier.stock.zone, self.zones))[::-1]


def annual_report(
    basin: Basin, _: Language, authors: Mapping[str, Authorship], templates: Mapping[str, str]
) -> Document:
    """`authors` is keyed by stock, and gives each page one its paragraphs and headings."""
    dossiers = sorted(
        basin.dossiers,
        key=lambda each: (each.stock.simulated, not each.zone, basin.path(each), each.name(_)),
    )
    years = sorted({each.advice.year for each in dossiers if each.advice})
    title = _("State of the stocks")
    if len(years) == 1:
        title = _("State of the stocks and TACs for {year}", year=years[0])
    simulated = [each.stock.simulated for each in dossiers]
    mark = _("Simulated data") if all(simulated) else _("Includes simulated data")
    written: dict[str, tuple[str, Sequence[Part]]] = {
        "summary": (_("Status and TAC by zone"), _summary(basin, dossiers, _)),
        "msy": (_("Yield summed over zones"), summed_msy_blocks(dossiers, _)),
        "zones": (_("One species' zones side by side"), _zones_compared(dossiers, _)),
    }
    filled = [(key, heading, parts) for key, (heading, parts) in written.items() if parts]
    sections = [Section(*each, number) for number, each in enumerate(filled, start=1)]
    if any(each.assessed for each in dossiers):
        sections.append(Section("annex", _("Annex: runs"), [_runs_table(dossiers, _)]))
    return Document(
        template="annual.html",
        language=_,
        kind=_("Annual report"),
        title=title,
        running_head=f"{title} · {mark}" if any(simulated) else title,
        imprint=f"Zapas {basin.version} · {_.date(basin.today)}",
        contents_heading=_("Contents"),
        sheets=[_sheet(each, authors.get(each.stock.id, Authorship()), _) for each in dossiers],
        sections=sections,
        notices=list(_notices(dossiers, _)),
        templates=templates,
    )


def _sheet(dossier: Dossier, own: Authorship, _: Language) -> Sheet:
    _ = dossier.worded(_)
    sheet = stock_sheet(dossier, _, own.page_one)
    if _is_draft(dossier):
        sheet = replace(
            sheet, notices=[*sheet.notices, _("This advice is a draft, and is not signed.")]
        )
    return sheet_with_headings(sheet, own.headings)


def _notices(dossiers: Sequence[Dossier], _: Language) -> Iterator[str]:
    if any(each.stock.simulated for each in dossiers):
        yield _("Simulated stocks do not exist, and their TACs are not real advice.")
    if drafts := [each.name(_) for each in dossiers if _is_draft(each)]:
        yield _("Drafts, not yet signed: {names}.", names="; ".join(drafts))
    if stale := [each.name(_) for each in dossiers if each.out_of_date]:
        yield _(
            "Out of date, since records or settings have changed: {names}.", names="; ".join(stale)
        )


def _summary(basin: Basin, dossiers: Sequence[Dossier], _: Language) -> list[Part]:
    """TACs are summed only within one species and TAC year, with simulated stocks apart."""
    parts: list[Part] = []
    mixed = len({each.stock.simulated for each in dossiers}) > 1
    for simulated in (False, True):
        alike = [each for each in dossiers if each.stock.simulated == simulated]
        if not alike:
            continue
        if mixed:
            parts.append(Subheading(_("Simulated stocks") if simulated else _("Real stocks")))
        parts.append(Paragraph(" ".join(_in_brief(alike, _))))
        years = sorted({each.advice.year for each in alike if each.advice}, reverse=True)
        for year in years or [0]:
            stocks = [
                each
                for each in alike
                if (each.advice.year if each.advice else max(years, default=0)) == year
            ]
            parts.append(_zones_table(basin, stocks, year, _))
            parts += _species_tables(stocks, year, _)
            parts += _overlaps(basin, stocks, _)
    return parts


def _zones_compared(dossiers: Sequence[Dossier], _: Language) -> list[Part]:
    parts: list[Part] = []
    for stocks in by_species(dossiers):
        if blocks := zones_blocks(stocks, _):
            stock = stocks[0].stock
            mark = f" · {_('Simulated data')}" if stock.simulated else ""
            parts += [Subheading(f"{stock.species}{mark}"), *blocks]
    return parts


def _in_brief(dossiers: Sequence[Dossier], _: Language) -> Iterator[str]:
    advised = [each for each in dossiers if _tac(each) is not None]
    yield _.ngettext(
        "A TAC is advised for {advised} of {n} stock.",
        "A TAC is advised for {advised} of {n} stocks.",
        len(dossiers),
        advised=len(advised),
    )
    if low := [each.name(_) for each in dossiers if stock_status(each, _).level == "danger"]:
        yield _("At or under the limit: {names}.", names="; ".join(low))
    if falling := [
        each.name(_) for each in dossiers if stock_trend(each, _).direction == "falling"
    ]:
        yield _("Falling: {names}.", names="; ".join(falling))


def _zones_table(basin: Basin, dossiers: Sequence[Dossier], year: int, _: Language) -> Table:
    """With no `year` there is no advice, and so no columns for it."""
    rows, zones = _zone_rows(basin, dossiers, _)
    header = [_("Zone and stock"), _("Stock status"), _("Trend"), _("TAC, t"), _("Change in TAC")]
    caption = _("Status, and the advised TACs for {year}", year=year)
    if not year:
        header, rows, caption = header[:3], [row[:3] for row in rows], _("Status by zone")
    runs = [run for each in dossiers if each.advice for run in each.advice.runs]
    runs += [run for each in dossiers if (lead := lead_series(each, _)) for run in lead.runs]
    note = " ".join(_marks_explained(dossiers, _))
    return Table(caption, header, rows, 3, note, runs, totals=zones)


def _zone_rows(
    basin: Basin, dossiers: Sequence[Dossier], _: Language
) -> tuple[list[list[str]], list[int]]:
    """A zone's name stands over its stocks. Also gives the places of those names."""
    rows: list[list[str]] = []
    places: dict[str, int] = {}
    for dossier in dossiers:
        for code in [code for code in basin.path(dossier) or ("",) if code not in places]:
            places[code] = len(rows)
            name = f"{code} {_.name(basin.zones[code], '')}".strip() if code else _("No zone given")
            rows.append([name, "", "", "", ""])
        rows.append(_stock_row(dossier, _))
    return rows, [*places.values()]


def _species_tables(dossiers: Sequence[Dossier], year: int, _: Language) -> list[Table]:
    """The total of each species that has several stocks and any TAC."""
    rows: list[list[str]] = []
    totals, runs = [], []
    for stocks in by_species(dossiers):
        if (total := _total(stocks)) is None:
            continue
        totals.append(len(rows))
        mark = " †" if None in map(_tac, stocks) else ""
        rows.append([f"{stocks[0].stock.species}{mark}", "", _.tonnes(total)])
        rows += [[_INDENT + s.name(_), s.zone_name(_), _.tonnes(_tac(s))] for s in stocks]
        runs += [run for each in stocks if each.advice for run in each.advice.runs]
    partial = any(rows[place][0].endswith("†") for place in totals)
    table = Table(
        _("TACs for {year}, summed by species", year=year),
        [_("Species and stock"), _("Zone"), _("TAC, t")],
        rows,
        text_columns=2,
        note=_("† The total leaves out stocks that have no advice.") if partial else "",
        runs=runs,
        totals=totals,
    )
    return [table] if rows else []


def _marks_explained(dossiers: Sequence[Dossier], _: Language) -> Iterator[str]:
    advice = [each.advice for each in dossiers if each.advice]
    if any(each.data_poor for each in advice):
        yield _("* Data-poor advice.")
    if any(each.out_of_date for each in dossiers):
        yield _("‡ Out of date.")
    names = [each.name(_) for each in dossiers if each.advice and each.advice.illustrative]
    if names and len(names) == len(advice):
        yield _("All of this advice rests on illustrative settings, which are not official.")
    elif names:
        yield _(
            "The advice for these stocks rests on illustrative settings, which are not official: "
            "{names}.",
            names="; ".join(names),
        )


def _stock_row(dossier: Dossier, _: Language) -> list[str]:
    advice = dossier.advice
    marks = {"*": advice and advice.data_poor, "‡": dossier.out_of_date}
    marks[_("(draft)")] = _is_draft(dossier)
    marks[_("(correction)")] = advice and advice.correction
    return [
        _INDENT
        + " ".join([dossier.name(_), *(mark for mark, applies in marks.items() if applies)]),
        stock_status(dossier, _).word,
        stock_trend(dossier, _).word,
        _.tonnes(_tac(dossier)),
        signed(advice.change if advice else None, _),
    ]


def _overlaps(basin: Basin, dossiers: Sequence[Dossier], _: Language) -> Iterator[Paragraph]:
    advised = [each for each in dossiers if _tac(each) is not None and each.stock.species]
    for first, second in combinations(advised, 2):
        same = (first.stock.species or "").casefold() == (second.stock.species or "").casefold()
        if same and first.stock.zone in basin.path(second):
            said = _(
                "{first} and {second} are one species, and their zones overlap: the totals may "
                "count the same catch twice.",
                first=first.name(_),
                second=second.name(_),
            )
            yield Paragraph(said, "warning")


def _is_draft(dossier: Dossier) -> bool:
    return _tac(dossier) is not None and dossier.signature is None


def _tac(dossier: Dossier) -> float | None:
    return dossier.advice.tac_t if dossier.advice else None


def _total(dossiers: Sequence[Dossier]) -> float | None:
    """Of the TACs as they are printed, so that a column adds up."""
    tacs = [tac for tac in map(_tac, dossiers) if tac is not None]
    return sum(round(tac) if tac >= 10 else tac for tac in tacs) if tacs else None


def _runs_table(dossiers: Sequence[Dossier], _: Language) -> Table:
    rows = [
        (
            each.run.id,
            dossier.name(_),
            run_label(dossier, each, dossier.worded(_)),
            _.date(each.run.made_at.date()),
        )
        for dossier in dossiers
        for each in dossier.assessed
    ]
    return Table(
        caption=_("The runs behind this report"),
        header=[_.pgettext("caption", "Run"), _("Stock"), _("Method"), _("Computed")],
        rows=[[str(number), *cells] for number, *cells in sorted(rows)],
        text_columns=4,
        note=_("Each stock's own report gives the settings, subsets and source files of its runs."),
    )
