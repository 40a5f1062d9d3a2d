"""The sentences that advice stores: caveats, and the reasons for giving none."""

from collections.abc import Sequence

from warehouse.results.advice import Note, in_tonnes
from zapas_core.messages import N_, Figure, Message

_WORDING = {
    # Why there is no advice
    "blocked": N_(
        'Assessment "{assessment}" failed a check. Mend it, or record why it may still be used as '
        "override_reason under [advice] in the stock file, with override_checks = {checks}."
    ),
    "not_covered": N_(
        'Assessment "{assessment}" failed a check that the recorded reason does not cover: '
        "{uncovered}. Mend it, or answer it in override_reason and set override_checks = {checks}."
    ),
    "no_stock_estimate": N_(
        'Assessment "{assessment}" gives no estimate of the stock in tonnes. See its checks; a '
        "stock counted in numbers also needs mean_weight_kg."
    ),
    "no_forecast": N_('Assessment "{assessment}" cannot be carried forward. {why}'),
    "no_interim_catch": N_(
        "There is no catch or TAC for {year} or any earlier year. Import the approved TAC, or set "
        "interim_catch_t under [advice]."
    ),
    "no_percentile": N_(
        'Assessment "{assessment}" gives no limits or error for {year}, so it has no percentiles. '
        "Import them, or leave percentile out."
    ),
    "no_alternative": N_("The rule cannot be applied to it. {why}"),
    "no_fmsy": N_('Assessment "{assessment}" does not estimate Fmsy. Give target_rate a value.'),
    "rates_out_of_order": N_(
        "The target rate comes out above 100% or under the rate at the limit. Mend the rates."
    ),
    "points_out_of_order": N_(
        "The target reference point does not come out above the limit. Mend one of them."
    ),
    # Reference points
    "in_tonnes": N_("Set as a weight."),
    "in_individuals": N_("Set as a number of animals, and converted by their mean weight."),
    "lowest_observed": N_('From the lowest stock in assessment "{assessment}", that of {year}.'),
    "highest_observed": N_('From the highest stock in assessment "{assessment}", that of {year}.'),
    "mean_observed": N_('From the mean stock of {first}–{last} in assessment "{assessment}".'),
    "bmsy": N_('From Bmsy in assessment "{assessment}".'),
    "point_needs_weight": N_(
        "A reference point in individuals needs mean_weight_kg to be turned into tonnes."
    ),
    "point_needs_basis": N_(
        "A reference point given by a rule needs an assessment that has been run. Name it as "
        "basis under [reference_points]."
    ),
    "point_needs_estimates": N_(
        'Assessment "{assessment}" has no usable estimate to read a reference point from.'
    ),
    "point_needs_bmsy": N_(
        'Assessment "{assessment}" does not estimate Bmsy. Set the reference point another way.'
    ),
    # Caveats
    "out_of_date": N_(
        'Assessment "{assessment}" is out of date: its records have changed since it was run.'
    ),
    "recommended": N_(
        "The TAC is the authors' recommendation, and not the rule's figure. Their reason: {reason}"
    ),
    "recommended_risk": N_("The recommended TAC has a higher risk than the rule accepts."),
    "recommendation_repeated": N_(
        "The recommendation and its reason are those of the advice for {year}."
    ),
    "recommendation_lapsed": N_(
        "The recommendation in the stock file is for {year}, and is not applied."
    ),
    "already_caught": N_(
        "More has been caught already than the rule gives, so the fishery should stop."
    ),
    "external": N_(
        "The advice rests on figures that Zapas has neither computed nor checked. Source: {source}"
    ),
    "index_rule": N_(
        "This advice follows an index with no scale. It tells nothing of the stock's status, and "
        "has no measure of risk."
    ),
    "catch_rule": N_(
        "This advice rests on past catches alone. It tells nothing of the stock's status, and has "
        "no measure of risk."
    ),
    "under_trigger": N_(
        "The index is under its trigger, so the catch is cut further, and no cap applies."
    ),
    "years_missing": N_(
        "The rule has no figure for {years}, and takes the other years of each period."
    ),
    "from_no_tac": N_("The rule starts from a TAC of zero, so it can never reopen the fishery."),
    "overridden": N_("The basis failed a check. Advice is given for the reason that is recorded."),
    "feed_failed": N_(
        'Assessment "{assessment}", whose results go into the model, failed a check.'
    ),
    "interim_unfinished": N_(
        "The catch of {year} is zero or far under the usual, and is taken as that of the whole "
        "year. If it is still being fished, the TAC is too high."
    ),
    "mean_unfinished": N_(
        "The catch of {year} is zero or far under the usual, and counts in the mean catch. If it "
        "is still being fished, the TAC is too low."
    ),
    "last_tac_scale": N_(
        "The TAC of {year} is hundreds of times under those of other years, as after a change of "
        "unit, and the rule or its caps start from it. The TAC may be far too low."
    ),
    "mean_catch_scale": N_(
        "The catch of {years} is hundreds of times under those of other years, as after a change "
        "of unit, and counts in the mean catch. The TAC may be too low."
    ),
    "sudden_change": N_(
        "The estimate of {year} is over ten times above or below those before it. If that year's "
        "records or their unit are wrong, so is the TAC."
    ),
    "old_catches": N_(
        "The mean catch ends in {year}, since no later catch is on record. The TAC may be too high "
        "or too low."
    ),
    "stock_under_catch": N_(
        "The stock of {year} is under a tenth of a year's catch. If a unit is wrong in the "
        "records, so is the TAC."
    ),
    "beyond_record": N_(
        "The TAC is {times} times the largest catch or TAC on record. If a unit is wrong in the "
        "records, so is the TAC."
    ),
    "exceeds_stock": N_("The TAC is more than the stock is expected to hold."),
    "interim_exceeds_stock": N_(
        "The catch of {year} is more than the stock is expected to hold, so the forecast takes "
        "only what is there."
    ),
    "risk_out_of_reach": N_(
        "Even with no catch, the risk of a stock under the limit is higher than accepted."
    ),
    "risk_by_draw": N_(
        "Risk allows for the uncertainty of Bmsy: each draw of the stock is set against its own "
        "limit."
    ),
    "data_poor": N_(
        "This advice is data-poor: a rate times the estimate of {year}, with no forecast of the "
        "stock and no measure of risk."
    ),
    "later_years_unusable": N_(
        'Assessment "{assessment}" has no estimate for {last}, so that of {year} is used.'
    ),
    "newer_estimate": N_('Assessment "{assessment}" has newer data, of {year}, than the basis.'),
    "old_data": N_("The last estimate is of {year}, more than two years before the TAC year."),
    "interim_assumed": N_(
        "There is no approved TAC or catch for {year}, so the catch is assumed to be as in "
        "{earlier}."
    ),
    "several_catches": N_("Sources differ on the catch of {year}. The largest is used."),
    "several_tacs": N_("There are several TACs for {year}. The last imported is used."),
    "no_last_tac": N_("The TAC of {year} is not on record, so the caps on change are not applied."),
    "option_left_out": N_(
        'The option "{name}" is left out, because the TAC of {year} is not on record.'
    ),
    "options_need_model": N_("The catch options that are set need a model's forecast."),
    "no_available_stock": N_(
        'Assessment "{assessment}" has no usable estimate, so the TAC is not limited by the '
        "available stock."
    ),
    "old_available_stock": N_(
        "The available stock was last estimated for {year}, and may say little of the ground in "
        "{tac_year}."
    ),
    "no_points": N_("No reference points are set, so the rate does not fall with the stock."),
    "no_limit": N_("No limit reference point is set, so risk is not measured."),
    "no_target": N_("No target reference point is set, so the full rate applies above the limit."),
    "illustrative": N_("These are illustrative, not official values: {terms}."),
    "above_msy": N_(
        "The TAC is {times} times the maximum sustainable yield of {msy} t, and cannot be taken "
        "for long."
    ),
    "above_fmsy": N_(
        "The TAC takes {rate} of the stock, which is more than the {fmsy} that gives the maximum "
        "sustainable yield."
    ),
    "above_record": N_(
        "The TAC is more than any catch on record. The largest was {catch} t, in {year}."
    ),
    "raised_by_cap": N_("The rule gives {rule} t. The cap on the decrease raises that to {tac} t."),
    "raised_share": N_("That is {rate} of the stock."),
    "cut_by_max_increase": N_("The cap on the increase cuts the TAC from {before} t to {tac} t."),
    "cut_by_available_stock": N_(
        "The stock that was available on the ground in {year} cuts the TAC from {before} t to "
        "{tac} t."
    ),
    "cut_by_max_risk": N_("The risk limit cuts the TAC from {before} t to {tac} t."),
    "points_slid": N_(
        "The reference points are read from the assessment, and have moved since last year. At "
        "last year's points the rule would give {tac} t."
    ),
    "premise_rises": N_(
        "The forecast's direction rests on an assumption: under the following one the stock rises."
    ),
    "premise_falls": N_(
        "The forecast's direction rests on an assumption: under the following one the stock falls."
    ),
    "premise_level": N_(
        "The forecast's direction rests on an assumption: under the following one the stock "
        "changes little."
    ),
    "premise_tac": N_("The rule would then give {tac} t."),
    "traditional_from_model": N_(
        "No other assessment gives the stock in tonnes, so the traditional figure rests on the "
        "model's last estimate."
    ),
}
_REMEDIES = {
    "interim_assumed": N_("Import the TAC, or set interim_catch_t."),
    "interim_unfinished": N_("If so, import its approved TAC."),
    "mean_unfinished": N_("If so, set the rule's last_year."),
    "recommendation_repeated": N_("Check that they still hold."),
}


def note(code: str, **values: object) -> Note:
    """A value that is a `float` is a weight in tonnes."""
    weights = {name: in_tonnes(each) for name, each in values.items() if isinstance(each, float)}
    return as_note(code, Message(_WORDING[code], values | weights))


def as_note(code: str, said: Message) -> Note:
    return Note(
        code=code,
        text=said.text,
        values={name: str.__str__(str(each)) for name, each in said.values.items()},
        figures=tuple(name for name, each in said.values.items() if isinstance(each, Figure)),
        remedy=_REMEDIES.get(code),
    )


def chained(code: str, notes: Sequence[Note]) -> Note:
    """Several sentences as one note."""
    return Note(
        code=code,
        text=notes[0].text,
        more=tuple(each.text for each in notes[1:]),
        values={name: value for each in notes for name, value in each.values.items()},
        figures=tuple(name for each in notes for name in each.figures),
    )


class NoAdviceError(Exception):
    """The data allow no advice. That is a result, which is stored with its reason."""

    def __init__(self, reason: Note) -> None:
        super().__init__(str(reason))
        self.reason = reason
