"""Signing advice from Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from zapas.recipe.paths import DEFAULT_OUT, PathLike
from zapas_core.progress import Progress, silent


@dataclass(frozen=True)
class SignResult:
    """What was signed. `files` are the reports that were written, and `notes` say what the signer
    should know, such as that some settings are illustrative."""

    stock: str
    year: int
    version: int
    tac_t: float
    advice: int
    files: list[Path]
    notes: list[str]


def sign(
    stock: str,
    *,
    by: str | None = None,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    db: PathLike | None = None,
    progress: Progress = silent,
) -> SignResult:
    """Freeze the stock's current advice with its reports, and write those.

    Advice that is blocked or out of date is refused. Signing a year again makes a new version.

    Args:
        stock: The stock's id.
        by: Who signs.
        out: The folder for the reports.
        formats: Any of `html`, `pdf` and `docx`. By default, the stock file's.
        languages: Any of `en` and `ru`. By default, the stock file's.
        db: The warehouse file.
        progress: Told how the work is going.

    Example:
        >>> signed = zapas.sign("anchovy", by="The author", formats=["html"], languages=["en"])
        >>> signed.version, signed.files[0].name
        (1, 'anchovy.2027.en.html')
    """
    from warehouse.storage.database import Warehouse
    from zapas import signing
    from zapas.publishing.signed import write_signed
    from zapas_core.errors import ZapasError

    warehouse = Warehouse.at(db)
    signed = signing.sign(warehouse, stock, by, formats, languages, progress)
    own = signed.signature
    try:
        files = write_signed(warehouse, own, Path(out))
    except ZapasError as error:
        raise ZapasError(
            "The advice for {year} is signed, as version {version}. {why} Then get its files with "
            "`zapas report`, giving that year.",
            year=own.year,
            version=own.version,
            why=error.message,
        ) from None
    notes = [str.__str__(each) for each in signed.remarks]
    return SignResult(
        stock, own.year, own.version, signed.advice.tac_t or 0.0, own.advice, files, notes
    )
