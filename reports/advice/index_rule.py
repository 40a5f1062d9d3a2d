"""An index rule in words, with each figure that went into it."""

from reports.advice.summary import reasons, source_of
from reports.common.blocks import Block, Equation, Paragraph, Table
from reports.common.language import Language
from warehouse.results.advice import Advice, AppliedIndexRule, IndexTerm
from zapas_core.messages import N_, year_spans

# Not wording: the LaTeX. The sentences are, and are marked.
_RULES = {
    "ratio": (
        N_(
            "The catch is the last approved TAC A, times the ratio r of the mean index of the last "
            "two years to that of the three before, times a multiplier m. The safeguard b cuts it "
            "further where the last index is under the trigger, and the caps then lapse."
        ),
        r"A \cdot r \cdot b \cdot m",
    ),
    "slope": (
        N_(
            "The catch is the last approved TAC A, moved by the slope s of the log index over the "
            "last five years, times the gain g. With no TAC on record, A is 80% of the mean catch."
        ),
        r"A \, (1 + g \, s)",
    ),
    "target": (
        N_(
            "The catch is half the mean catch C where the recent index I is at its threshold, and "
            "all of it at the target. Under the threshold it falls with the square of the index."
        ),
        r"\begin{cases} \frac{C}{2} \left(1 + \frac{I - I_0}{I_{tr} - I_0}\right), \quad & I > I_0 "
        r"\\ \frac{C}{2} \, (I / I_0)^2, & I \le I_0 \end{cases}",
    ),
    "catch": (N_("The catch is the mean catch C, times a multiplier m."), r"m \cdot C"),
}
_TERMS = {
    "last_tac": N_("Last approved TAC (A), t"),
    "mean_catch": N_("Mean catch (C), t"),
    "recent_index": N_("Recent mean index"),
    "earlier_index": N_("Earlier mean index"),
    "long_run_index": N_("Long-run mean index"),
    "threshold_index": N_("Threshold index"),
    "target_index": N_("Target index"),
    "ratio": N_("Ratio (r)"),
    "trigger": N_("Trigger index"),
    "safeguard": N_("Safeguard (b)"),
    "multiplier": N_("Multiplier (m)"),
    "slope": N_("Slope (s)"),
    "gain": N_("Gain (g)"),
}


def index_rule_blocks(advice: Advice, rule: AppliedIndexRule, _: Language) -> list[Block]:
    words, latex = _RULES[rule.kind]
    rows = [[_(_TERMS[term.name]), _years(term, _), _value(term, _)] for term in rule.terms]
    caps = {
        _("Largest rise in the TAC"): rule.max_increase,
        _("Largest cut in the TAC"): rule.max_decrease,
    }
    rows += [
        [name, source_of(cap, _), _.percent(cap.value, 1)] for name, cap in caps.items() if cap
    ]
    table = Table(
        caption=_("Figures in the index rule"),
        header=[_("Figure in the rule"), _("Years used, or source"), _("Value")],
        rows=rows,
        text_columns=2,
        note=_("Source of the rule: {source}", source=source_of(rule, _)),
        runs=advice.runs,
    )
    return [Paragraph(_(words)), Equation(latex), table, *reasons({_("The rule"): rule, **caps})]


def _years(term: IndexTerm, _: Language) -> str:
    used = year_spans(term.years)
    if not term.missing:
        return used
    return _("{used}; no figure for {missing}", used=used, missing=year_spans(term.missing))


def _value(term: IndexTerm, _: Language) -> str:
    return (_.tonnes if term.name in ("last_tac", "mean_catch") else _.number)(term.value)
