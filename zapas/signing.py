"""`zapas sign`: freeze a stock's advice with the reports that are submitted."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from warehouse.results.advice import Advice
from warehouse.results.advice_store import is_out_of_date, load_advice
from warehouse.results.evaluation_store import current_evaluation
from warehouse.results.signatures import Signature, SignedFile, signatures, store_signature
from warehouse.storage.database import Warehouse, now
from zapas.advice.service import refresh_advice
from zapas.assessing.loading import LoadedStock
from zapas.evaluation.service import awaits_evaluation
from zapas.publishing.signed import files_to_sign
from zapas.readiness import needs_renewal
from zapas.recipe.draft import Draft
from zapas_core.errors import CallError, ZapasError
from zapas_core.messages import N_, Message
from zapas_core.progress import Progress, silent

_LONGEST_NAME = 200


@dataclass(frozen=True)
class Signed:
    signature: Signature
    advice: Advice
    remarks: Sequence[Message]


def sign(
    warehouse: Warehouse,
    stock: str,
    by: str | None = None,
    formats: Sequence[str] | None = None,
    languages: Sequence[str] | None = None,
    progress: Progress = silent,
    draft: Draft | None = None,
) -> Signed:
    """Sign the stock's current advice. A `draft` stands in for its stock file on disk."""
    warehouse.require_analyst()
    by = (by or "").strip() or None
    if by and (len(by) > _LONGEST_NAME or not by.isprintable()):
        raise CallError(
            "A signer's name is one line of up to {most} characters.", most=_LONGEST_NAME
        )
    loaded = LoadedStock.read(warehouse, stock)
    file = Path(loaded.stock.file or "")
    draft = draft or (Draft.read(file) if file.is_file() else None)
    advice = _fit_to_sign(loaded, draft, progress)
    runs = [run.id for run in loaded.runs.values()]
    version, tested = _next_version(warehouse, advice), _evaluation(warehouse, stock)
    signature = Signature(stock, advice.year, version, advice.id or 0, by, now(), runs, tested)
    files = files_to_sign(warehouse, signature, formats, languages, progress)
    if draft:
        files.append(SignedFile(draft.path.name, draft.text.encode("utf-8")))
    with warehouse.write():
        # The reports were rendered with the warehouse open to others.
        current = load_advice(warehouse, stock)
        moved_on = current != advice or _next_version(warehouse, advice) != version
        if moved_on or is_out_of_date(warehouse, advice) or _evaluation(warehouse, stock) != tested:
            raise ZapasError(
                "Another program changed this stock during the work. Wait for it, and run again."
            )
        store_signature(warehouse, signature, files)
    remarks = [each.message for each in advice.warnings]
    if advice.illustrative:
        remarks.insert(
            0,
            N_(
                "Some reference points or rates are illustrative, not official values. The signed "
                "report says so."
            ),
        )
    return Signed(signature, advice, remarks)


def _fit_to_sign(loaded: LoadedStock, draft: Draft | None, progress: Progress) -> Advice:
    warehouse, stock = loaded.warehouse, loaded.stock
    advice = load_advice(warehouse, stock.id) if stock.definition.advice else None
    if advice is None or advice.inputs.asked_year is not None:
        raise ZapasError(
            'Stock "{stock}" has no advice to sign. Set the rule under [advice] in its stock file, '
            "and give that file to `zapas run`.",
            stock=stock.id,
        )
    if needs_renewal(loaded, advice, draft):
        raise ZapasError(
            'The advice for "{stock}" is out of date: its records, files or settings have changed. '
            "Renew it with `zapas run`, read the report, and sign then.",
            stock=stock.id,
        )
    if advice.tac_t is None:
        raise ZapasError("There is no TAC to sign. {why}", why=advice.summary)
    if awaits_evaluation(loaded):
        raise ZapasError(
            'The stock file of "{stock}" asks for a test of the rule, and there is none that is up '
            "to date. Make it with `zapas run`, or take [evaluation] out, and sign then.",
            stock=stock.id,
        )
    # Last year's advice may have been signed since, which alters the bridge and no figure.
    return refresh_advice(loaded, progress=progress)[0]


def _evaluation(warehouse: Warehouse, stock: str) -> int | None:
    """The number of the one that the reports show."""
    current = current_evaluation(warehouse, stock)
    return current.id if current else None


def _next_version(warehouse: Warehouse, advice: Advice) -> int:
    return 1 + sum(each.year == advice.year for each in signatures(warehouse, advice.stock))
