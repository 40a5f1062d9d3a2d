"""Which methods a stock's records allow, and what the others lack."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from warehouse.records.inventory import RecordCount, record_counts
from warehouse.results.runs import latest_runs
from warehouse.storage.database import Warehouse
from warehouse.storage.kinds import KINDS
from zapas.adapters.registry import METHODS, adapter
from zapas_core.messages import N_, Message

_FEEDING_ROLES = {"survey", "index", "depletion", "external"}


@dataclass(frozen=True)
class Offer:
    """A method that `lacks` nothing has the records to be tried. Its checks may still fail."""

    method: str
    lacks: Message | None


def offers(warehouse: Warehouse, stock: str) -> list[Offer]:
    """Every method, with those that the records allow first."""
    with warehouse.read():
        held = {each.kind: each for each in record_counts(warehouse, stock) if each.records}
        roles = {adapter(run.method).role for run in latest_runs(warehouse, stock)}
    found = (Offer(method, _lacks(method, held, roles)) for method in METHODS)
    return sorted(found, key=lambda offer: offer.lacks is not None)


def _lacks(method: str, held: Mapping[str, RecordCount], roles: Collection[str]) -> Message | None:
    chosen = adapter(method)
    role, kind = chosen.role, chosen.held(chosen.main_table, held.__contains__)
    if kind == "tows":
        kind = "specimens"
    if role == "model":
        if kind not in held and _FEEDING_ROLES.isdisjoint(roles):
            return N_("It needs an abundance index: load one, or work up a survey or CPUE first.")
        kind = "catches"
    if role == "external" and "published" in held:
        return None
    if kind not in held:
        return N_("It needs these records: {records}.", records=KINDS[kind].title)
    if role in ("model", "index") and len(held[kind].years) < 2:
        return N_("It needs several years of these records: {records}.", records=KINDS[kind].title)
    return None
