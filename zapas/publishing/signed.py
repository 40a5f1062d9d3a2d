"""Signed reports: rendered once, and ever after given back from the warehouse."""

from collections.abc import Sequence
from pathlib import Path

from reports.rendering import WRITERS
from warehouse.records.stocks import load_stock
from warehouse.results.signatures import Signature, SignedFile, signatures, signed_files
from warehouse.storage.database import Warehouse
from zapas.publishing.choices import chosen_formats, chosen_languages
from zapas.publishing.sources import authors_files, report_to_sign
from zapas.publishing.writing import put, report_name
from zapas_core.errors import CallError, ZapasError
from zapas_core.messages import N_, Control, joined
from zapas_core.progress import Progress


def files_to_sign(
    warehouse: Warehouse,
    signature: Signature,
    formats: Sequence[str] | None,
    languages: Sequence[str] | None,
    progress: Progress,
) -> list[SignedFile]:
    """The reports with the signature on them, and the authors' files that went into them."""
    report = report_to_sign(warehouse, signature)
    formats = list(dict.fromkeys(chosen_formats(formats) or report.formats or ["html"]))
    languages = list(dict.fromkeys(chosen_languages(languages) or report.languages))
    edition = f"{signature.year}" + (f"-v{signature.version}" if signature.version > 1 else "")
    files = []
    for language in languages:
        document = report.edition(language).document()
        for form in formats:
            name = report_name(signature.stock, form, language, edition)
            progress(f"{signature.stock}: {name}", None)
            files.append(SignedFile(name, WRITERS[form](document), language, form))
    own = authors_files(load_stock(warehouse, signature.stock), languages)
    return files + [SignedFile(name, content) for name, content in own.items()]


def find_signature(
    warehouse: Warehouse, stock: str, year: int, version: int | None = None
) -> Signature:
    """That version, or else the year's latest."""
    with warehouse.read():
        signed = signatures(warehouse, load_stock(warehouse, stock).id)
    if found := [e for e in signed if e.year == year and version in (None, e.version)]:
        return found[-1]
    if versions := [str(each.version) for each in signed if each.year == year]:
        raise CallError(
            "The advice for {year} has no version {version}. Choose from: {versions}.",
            year=year,
            version=version,
            versions=", ".join(versions),
        )
    years = ", ".join(dict.fromkeys(str(each.year) for each in signed))
    said = N_(
        'Stock "{stock}" has no signed advice for {year}. For the working report, leave out '
        "{flag}.",
        stock=stock,
        year=year,
        flag=Control("year"),
    )
    raise ZapasError(joined([said, years and N_("Signed years: {years}.", years=years)]))


def write_signed(
    warehouse: Warehouse,
    signature: Signature,
    out: Path,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
) -> list[Path]:
    """Write the signed reports byte for byte: all, or those of some formats and languages."""
    formats, languages = chosen_formats(formats), chosen_languages(languages)
    files = signed_files(warehouse, signature)
    lacking = {*(formats or ()), *(languages or ())} - {
        part for each in files for part in (each.format, each.language)
    }
    if lacking:
        raise ZapasError(
            "The report for {year} was not signed as {lacking}. Its files are: {names}.",
            year=signature.year,
            lacking=", ".join(sorted(lacking)),
            names=", ".join(each.name for each in files),
        )
    chosen = [
        e
        for e in files
        if (not formats or e.format in formats) and (not languages or e.language in languages)
    ]
    for file in chosen:
        put(out / file.name, file.content)
    return [out / file.name for file in chosen]


def write_sources(warehouse: Warehouse, signature: Signature, out: Path) -> list[Path]:
    """The stock file and the authors' files as they were signed, in a folder of their own."""
    edition = f"{signature.year}-v{signature.version}"
    folder = out / report_name(signature.stock, "sources", edition)
    files = signed_files(warehouse, signature, sources=True)
    paths = [folder / _under_folder(file.name) for file in files]
    for path, file in zip(paths, files, strict=True):
        put(path, file.content)
    return paths


def _under_folder(name: str) -> Path:
    """A picture keeps its subfolder. No stored name can lead out of the folder."""
    path = Path(name)
    return Path(path.name) if path.anchor or ".." in path.parts else path
