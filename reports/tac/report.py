"""The TAC report of one stock: a first page that stands alone, then the customary sections."""

from collections.abc import Callable, Iterator, Mapping

from reports.common.blocks import Figure, Table
from reports.common.document import Authored, Document, Part, Section
from reports.common.dossier import Material
from reports.common.language import Language
from reports.tac import annex, sections
from reports.tac.annex import shortened
from reports.tac.authors import PAGE_ONE, Authorship
from reports.tac.sheet import report_kind, stock_sheet
from zapas_core.messages import N_

Writer = Callable[[Material, Language], list[Part]]

SECTIONS: dict[str, tuple[str, Writer]] = {
    "data": (N_("Available data"), sections.data),
    "methods": (N_("Choice of assessment methods"), sections.methods),
    "history": (N_("History of the stock and the fishery"), sections.history),
    "reference-points": (N_("Biological reference points"), sections.reference_points),
    "rule": (N_("The harvest rule"), sections.rule),
    "forecast": (N_("Forecast and catch options"), sections.forecast),
    "tac": (N_("The recommended TAC"), sections.tac),
    "diagnostics": (N_("Diagnostics and risk"), sections.diagnostics),
    "environment": (N_("Effect of the fishery on the environment"), sections.environment),
}
END_MATTER: dict[str, tuple[str, Writer]] = {
    "references": (N_("References"), annex.references),
    "annex": (N_("Annex: runs, settings and source files"), annex.annex),
}


def tac_report(material: Material, _: Language, authors: Authorship | None = None) -> Document:
    """With the authors' text and templates. `reports.tac.authors` replaces headings afterwards."""
    dossier, authors = material.dossier, authors or Authorship()
    kind = report_kind(dossier, _)
    own_kind = authors.headings.get(kind, kind)
    head = [own_kind, dossier.name(_), dossier.zone_name(_)]
    if dossier.stock.simulated:
        head.append(_("Simulated data"))
    return Document(
        template="tac.html",
        language=_,
        kind=kind,
        title=f"{dossier.name(_)}: {own_kind}",
        running_head=" · ".join(filter(None, head)),
        imprint=f"Zapas {material.version} · {dossier.stock.id} · {_.date(material.today)}",
        contents_heading=_("Contents"),
        sheets=[stock_sheet(dossier, _, authors.text.get(PAGE_ONE))],
        sections=shortened(
            [each for each in _sections(material, authors.text, _) if each.parts], _
        ),
        templates=authors.templates,
    )


def _sections(material: Material, text: Mapping[str, Authored], _: Language) -> Iterator[Section]:
    """The authors' paragraphs open a section. That on the environment is theirs alone."""
    for number, (key, (heading, write)) in enumerate((SECTIONS | END_MATTER).items(), start=1):
        parts: list[Part] = [text[key]] if key in text else []
        if not (parts and key == "environment"):
            parts += filter(_is_printed, write(material, _))
        yield Section(key, _(heading), parts, number if key in SECTIONS else None)


def _is_printed(part: Part) -> bool:
    return not (isinstance(part, Figure | Table) and part.dashboard_only)
