"""The TAC report of one stock: a first page that stands alone, then the customary sections."""

from collections.abc import Callable

from reports.blocks import Figure, Table
from reports.document import Document, Part, Section
from reports.language import N_, Language
from reports.tac import annex, sections
from reports.tac.material import Material
from reports.tac.sheet import stock_sheet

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


def tac_report(material: Material, _: Language) -> Document:
    dossier = material.dossier
    kind = _("Stock report")
    if dossier.advice is not None:
        kind = _("TAC advice for {year}", year=dossier.advice.year)
    head = [kind, dossier.name(_), dossier.zone_name(_)]
    if dossier.stock.simulated:
        head.append(_("Simulated data"))
    written = [
        Section(key, _(heading), _printable(write(material, _)), numbered=key in SECTIONS)
        for key, (heading, write) in (SECTIONS | END_MATTER).items()
    ]
    return Document(
        template="tac.html",
        language=_,
        kind=kind,
        title=f"{dossier.name(_)}: {kind}",
        running_head=" · ".join(filter(None, head)),
        imprint=f"Zapas {material.version} · {dossier.stock.id} · {_.date(material.today)}",
        sheets=[stock_sheet(dossier, _)],
        sections=[section for section in written if section.parts],
    )


def _printable(parts: list[Part]) -> list[Part]:
    return [
        part for part in parts if not (isinstance(part, Figure | Table) and part.dashboard_only)
    ]
