"""What a TAC report is written from."""

from dataclasses import dataclass
from datetime import date

from reports.common.dossier import Assessed, Dossier
from reports.methods.scenarios import alternatives
from reports.stock.series import ranked
from warehouse.records.holdings import Holding
from warehouse.records.provenance import CitedFile
from warehouse.results.runs import Run


@dataclass(frozen=True, eq=False)
class Material:
    """It is read from a shared warehouse, so no vessel is named anywhere in it.

    `superseded` are the runs that the advice rests on, where later ones have taken their place.
    """

    dossier: Dossier
    holdings: tuple[Holding, ...]
    files: tuple[CitedFile, ...]
    superseded: tuple[Run, ...]
    version: str
    today: date


def described(dossier: Dossier) -> list[Assessed]:
    """The runs that get a text and figures of their own: all but a model's other scenarios."""
    others = alternatives(dossier)
    return [each for each in ranked(dossier) if each not in others]
