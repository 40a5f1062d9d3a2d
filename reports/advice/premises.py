"""What the forecast takes for granted, and how the TAC is shared among subzones."""

from reports.advice.summary import note_text, probability
from reports.common.blocks import Block, Paragraph, Table
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.fishery import mean_weights
from reports.stock.series import tonnes


def premises_blocks(dossier: Dossier, _: Language) -> list[Block]:
    advice = dossier.advice
    if advice is None or not advice.premises:
        return []
    last = advice.forecast[-1].year
    columns = {
        _("Assumption"): [note_text(each.what, _) for each in advice.premises],
        _("By the rule, t"): [_.tonnes(each.tac_t) for each in advice.premises],
        _("Stock in {year}, t", year=advice.year): [_.estimate(e.first_t) for e in advice.premises],
        _("Stock in {year}, t", year=last): [_.estimate(each.last_t) for each in advice.premises],
    }
    if advice.risk is not None:
        columns[_("Risk of the advised TAC")] = [probability(e.risk, _) for e in advice.premises]
    note = _(
        "The first row is what the forecast assumes. In each, the stock is the median if {tac} is "
        "taken every year.",
        tac=tonnes(advice.tac_t or 0, _),
    )
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    caption = _("What the forecast assumes, and the TAC under other choices")
    return [Table(caption, list(columns), rows, note=note, runs=advice.runs), *_weight(dossier, _)]


def _weight(dossier: Dossier, _: Language) -> list[Block]:
    run = dossier.basis.run if dossier.basis else None
    weight = run and (run.settings.get("mean_weight_kg") or run.mean_weight_kg)
    if run is None or not weight or run.headline("abundance").empty:
        return []
    said = [
        _(
            "The model counts animals. Its tonnes and its forecast take {weight} kg each, in "
            "every year.",
            weight=_.number(weight, 2),
        )
    ]
    seen = mean_weights(dossier)
    if len(seen) and (seen.max() > 1.1 * weight or seen.min() < 0.9 * weight):
        low, high = _.number(seen.min(), 2), _.number(seen.max(), 2)
        said.append(
            _("In the records the mean weight ran from {low} to {high} kg.", low=low, high=high)
        )
    return [Paragraph(" ".join(said))]


def shares_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """The TAC among the subzones, by the stock file's key."""
    advice = dossier.advice
    if advice is None or not advice.subzones:
        return []
    rows = [
        [dossier.subzone_name(each.zone, _), _.percent(each.share, 1), _.tonnes(each.tac_t)]
        for each in advice.subzones
    ]
    rows.append([_("In all"), _.percent(1, 1), _.tonnes(advice.tac_t)])
    return [
        Table(
            caption=_("The TAC for {year} by subzone", year=advice.year),
            header=[_("Subzone"), _("Share of the TAC"), _("TAC, t")],
            rows=rows,
            note=_("The key: {key}", key=advice.inputs.advice["subzones"]["key"]),
            totals=[len(rows) - 1],
        )
    ]
