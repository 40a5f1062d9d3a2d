"""The TAC report of one stock: a first page that stands alone, then the customary sections."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from reports.common.blocks import Figure, Paragraph, Table
from reports.common.document import Document, Part, Section, TitlePage
from reports.common.dossier import Material
from reports.common.language import Language
from reports.tac import annex, sections
from reports.tac.authors import Authorship
from reports.tac.closing import closing_sentence
from reports.tac.editing import abbreviations, without_stray_capitals
from reports.tac.settings import ReportSettings, TitleSettings
from reports.tac.sheet import report_kind, stock_sheet
from reports.tac.technical import parted, shortened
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
END_MATTER = {
    "conclusion": N_("Conclusion"),
    "references": N_("References"),
    "annex": N_("Annex: runs, settings and source files"),
    "technical": N_("Technical annex"),
}


def tac_report(material: Material, _: Language, authors: Authorship | None = None) -> Document:
    """With the authors' text and templates. `reports.tac.authors` replaces headings afterwards."""
    dossier, authors = material.dossier, authors or Authorship()
    settings = ReportSettings.model_validate(dossier.stock.definition.report)
    kind = report_kind(dossier, _)
    own_kind = authors.headings.get(kind, kind)
    head = [own_kind, dossier.name(_), dossier.zone_name(_)]
    if dossier.stock.simulated:
        head.append(_("Simulated data"))
    sheet = stock_sheet(dossier, _, authors.page_one)
    first, *rest = _sections(material, authors.text, settings, _)
    spelled = abbreviations(sheet, (part for each in (first, *rest) for part in each.parts), _)
    gost = settings.style == "gost"
    document = Document(
        template="tac.html",
        language=_,
        kind=kind,
        title=f"{dossier.name(_)}: {own_kind}",
        running_head=" · ".join(filter(None, head)),
        imprint=_imprint(material, _),
        contents_heading=_("Contents"),
        sheets=[sheet],
        sections=[replace(first, parts=[*spelled, *first.parts]), *rest],
        templates=authors.templates,
        style=settings.style,
        title_page=_title_page(material, own_kind, settings, _) if gost else None,
    )
    return without_stray_capitals(document, dossier)


def _sections(
    material: Material, text: Mapping[str, Sequence[Part]], settings: ReportSettings, _: Language
) -> list[Section]:
    """The authors' paragraphs open a section. That on the environment is theirs alone."""
    numbered = []
    after_number = "" if settings.style == "gost" else "."
    for number, (key, (heading, write)) in enumerate(SECTIONS.items(), start=1):
        parts = list(text.get(key, ()))
        if not (parts and key == "environment"):
            parts += shortened([*filter(_is_printed, write(material, _))], key, settings.annex, _)
        numbered.append(Section(key, _(heading), parts, number, after_number))
    body, technical = parted(numbered)
    closing = closing_sentence(material.dossier, settings, _)
    ours: dict[str, list[Part]] = {
        "conclusion": [Paragraph(closing)] if closing else [],
        "references": annex.references(material, _),
        "annex": annex.annex(material, _),
    }
    if settings.style == "gost":
        ours["annex"].insert(0, Paragraph(_imprint(material, _), "note"))
    if settings.annex:
        ours["technical"] = technical
        body = [_pointing(each, whole, _) for each, whole in zip(body, numbered, strict=True)]
    end = [Section(key, _(END_MATTER[key]), [*text.get(key, ()), *ours[key]]) for key in ours]
    return [each for each in (*body, *end) if each.parts]


def _imprint(material: Material, _: Language) -> str:
    return f"Zapas {material.version} · {material.dossier.stock.id} · {_.date(material.today)}"


def _pointing(section: Section, whole: Section, _: Language) -> Section:
    """A section that has lost parts to the annex says so."""
    if len(section.parts) == len(whole.parts):
        return section
    said = Paragraph(_("The technical annex has more on this section."), "note")
    return replace(section, parts=[*section.parts, said])


def _title_page(material: Material, kind: str, settings: ReportSettings, _: Language) -> TitlePage:
    """With nothing for this language, the other's text is printed."""
    given = sorted(settings.title.items(), key=lambda each: each[0] != _.code)
    own, dossier = given[0][1] if given else TitleSettings(), material.dossier
    subtitle = [dossier.zone_name(_)]
    if dossier.stock.simulated:
        subtitle.append(_("Simulated data"))
    return TitlePage(
        institute=own.institute.strip().splitlines(),
        approval=own.approval.strip().splitlines(),
        kind=kind,
        title=dossier.name(_),
        species=dossier.stock.species or "",
        subtitle=[line for line in subtitle if line],
        authors=own.authors,
        place_and_year=f"{own.town} {own.year or material.today.year}".strip(),
    )


def _is_printed(part: Part) -> bool:
    return not (isinstance(part, Figure | Table) and part.dashboard_only)
