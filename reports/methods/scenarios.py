"""A model's status figure, its prior scenarios side by side, and its MSY summed over zones."""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from reports.common.blocks import Block, Paragraph, Table
from reports.common.dossier import Dossier, scenarios_of
from reports.common.language import Language
from reports.common.toml_text import inline_toml
from warehouse.results.runs import Run
from zapas_core.arrays import Floats
from zapas_core.messages import N_

LEVEL = 0.95
_SUMS = 100_000
_OVERLAP = N_(
    "MSY is not summed over {first} and {second}: one's zone is or holds the other's, so the "
    "same fish would be counted twice."
)
_UNSOUND = N_("MSY is not summed over zones: the assessment of {first} failed a check.")

# Settings that move no estimate.
_DIAGNOSTIC = ("peels", "past_forecasts")


@dataclass(frozen=True)
class Msy:
    """A median with its limits at `LEVEL`, in tonnes."""

    value: float
    lower: float
    upper: float


@dataclass(frozen=True)
class ZoneMsy:
    dossier: Dossier
    run: Run
    msy: Msy | None


@dataclass(frozen=True)
class SummedMsy:
    """One species in several zones. With no `total`, `obstacle` says why, of the `culprits`."""

    zones: tuple[ZoneMsy, ...]
    total: Msy | None
    obstacle: str = ""
    culprits: tuple[Dossier, ...] = ()

    def why_not(self, _: Language) -> str:
        names = [each.name(_) for each in self.culprits]
        return _(self.obstacle, first=names[0], second=names[-1]) if names else ""


def status_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """The basis's status figure, else the leading scenario's; nothing where there is neither."""
    for each in [dossier.basis, *scenarios_of(dossier)]:
        if each and each.presentation.status:
            return each.presentation.status(each.run, _)
    return []


def scenario_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """The scenarios side by side; nothing for fewer than two."""
    found = scenarios_of(dossier)
    if len(found) < 2 or found[0].presentation.scenarios is None:
        return []
    return found[0].presentation.scenarios.blocks([each.run for each in found], _)


def differences(leading: Run, other: Run) -> list[str]:
    """What `other` sets otherwise, as a stock file would write it. Peels change no estimate."""
    before, after = ({**run.settings, "where": run.where} for run in (leading, other))
    changed = [key for key in after if key not in _DIAGNOSTIC and after[key] != before.get(key)]
    return [
        f"{key} = {'default' if after[key] is None else inline_toml(after[key])}" for key in changed
    ]


def by_species(dossiers: Iterable[Dossier]) -> list[list[Dossier]]:
    """The stocks of each species that has several. Simulated ones are kept apart."""
    alike: dict[tuple[str, bool], list[Dossier]] = defaultdict(list)
    for dossier in dossiers:
        if dossier.stock.species:
            alike[dossier.stock.species.casefold(), dossier.stock.simulated].append(dossier)
    return [group for group in alike.values() if len(group) > 1]


def summed_msy(dossiers: Iterable[Dossier]) -> list[SummedMsy]:
    """A sum for each species with a model in several stocks."""
    return [sum_over_zones(group) for group in by_species(filter(scenarios_of, dossiers))]


def sum_over_zones(dossiers: Sequence[Dossier]) -> SummedMsy:
    """Add the leading scenarios' draws, as of independent stocks: limits do not add."""
    zones, total = [], np.zeros(_SUMS)
    for dossier in sorted(dossiers, key=lambda each: each.stock.id):
        lead = scenarios_of(dossier)[0]
        assert lead.presentation.scenarios is not None
        draws = lead.presentation.scenarios.msy_draws(lead.run)
        zones.append(ZoneMsy(dossier, lead.run, _summary(draws) if draws.size else None))
        if draws.size:
            # Runs that share a seed have draws that move together, so each is shuffled its own way.
            rng = np.random.default_rng(zlib.crc32(dossier.stock.id.encode()))
            total += rng.permutation(np.resize(draws, _SUMS))
    for zone in zones:
        if zone.msy is None or zone.run.checks_that("fail"):
            return SummedMsy(tuple(zones), None, _UNSOUND, (zone.dossier,))
    for outer, inner in permutations(dossiers, 2):
        if _holds(outer, inner):
            return SummedMsy(tuple(zones), None, _OVERLAP, (outer, inner))
    return SummedMsy(tuple(zones), _summary(total))


def summed_msy_blocks(dossiers: Iterable[Dossier], _: Language) -> list[Block]:
    """A table for each species that has a model in several of these stocks; often nothing."""
    return [block for summed in summed_msy(dossiers) for block in sum_blocks(summed, _)]


def sum_blocks(summed: SummedMsy, _: Language) -> list[Block]:
    rows = [
        [zone.dossier.name(_), zone.dossier.zone_name(_), *_cells(zone.msy, _)]
        for zone in summed.zones
    ]
    notes = []
    if summed.total:
        rows.append([_("All zones"), "", *_cells(summed.total, _)])
        notes.append(
            _(
                "The total comes from adding the zones' posterior draws, as of independent "
                "stocks. Medians and limits do not add."
            )
        )
    if any(zone.dossier.stock.simulated for zone in summed.zones):
        notes.append(_("The data are simulated."))
    species = summed.zones[0].dossier.stock.species
    table = Table(
        _("Maximum sustainable yield by zone") + (f": {species}" if species else ""),
        [_("Stock"), _("Zone"), _("MSY, t"), _("{level} interval", level=_.percent(LEVEL))],
        rows,
        text_columns=2,
        note=" ".join(notes),
        runs=[zone.run.id for zone in summed.zones],
    )
    return [table] if summed.total else [table, Paragraph(summed.why_not(_), "warning")]


def _cells(msy: Msy | None, _: Language) -> list[str]:
    if msy is None:
        return [_.number(None)] * 2
    return [_.estimate(msy.value), f"{_.estimate(msy.lower)}–{_.estimate(msy.upper)}"]


def _summary(draws: Floats) -> Msy:
    tail = (1 - LEVEL) / 2
    return Msy(*np.quantile(draws, [0.5, tail, 1 - tail]).tolist())


def _holds(outer: Dossier, inner: Dossier) -> bool:
    if outer.zone is None or inner.zone is None:
        return False
    code = outer.zone.code
    return code in (inner.zone.code, inner.zone.parent) or inner.zone.code.startswith(f"{code}.")
