"""What a TAC report is written from."""

from dataclasses import dataclass
from datetime import date

from reports.dossier import Dossier
from warehouse.holdings import Holding, SourceFile


@dataclass(frozen=True, eq=False)
class Material:
    """It is read from a shared warehouse, so no vessel is named anywhere in it."""

    dossier: Dossier
    holdings: tuple[Holding, ...]
    files: tuple[SourceFile, ...]
    version: str
    today: date
