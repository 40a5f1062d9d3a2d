"""A run's checks, with the same check in many years on one row."""

import re

import pandas as pd

from reports.common.blocks import Block, Paragraph, Table
from reports.common.language import Language
from reports.methods.cpue.shared import term_name
from warehouse.results.runs import Run
from zapas_core.estimates import FOR_INFORMATION, HORIZONS, REMARKS
from zapas_core.messages import N_, year_spans

VERDICTS = {"fail": N_("Failed"), "warn": N_("Warning"), "pass": N_("Passed")}
_SUBJECTS_SHOWN = 4


def checks_blocks(run: Run, _: Language, *, next_steps: bool = True) -> list[Block]:
    """A count of the verdicts, a table of what needs attention, what to do, and what passed."""
    checks = run.checks
    if checks.empty:
        return [Paragraph(_("This run has no checks."), "note")]
    blocks: list[Block] = [Paragraph(checks_summary(run, _))]
    troubled = checks[checks["verdict"] != "pass"]
    if len(troubled):
        blocks.append(
            Table(
                caption=_("Checks that warn or fail"),
                header=[_("Check"), _("Verdict"), _("Years"), _("Value"), _("Threshold")],
                rows=[
                    _row(alike, _)
                    for verdict in ("fail", "warn")
                    for _key, alike in troubled[troubled["verdict"] == verdict].groupby(
                        ["title", troubled["survey"].fillna("")], sort=False
                    )
                ],
                text_columns=3,
                runs=[run.id],
            )
        )
    if next_steps:
        steps = troubled.sort_values("verdict", kind="stable")[["title", "next_step"]]
        for title, own in steps.dropna().drop_duplicates().groupby("title", sort=False):
            blocks.append(Paragraph(" ".join([f"{_(title)}.", *map(_, own["next_step"])]), "note"))
    shown = checks["title"].isin(troubled["title"]) | _decides_nothing(checks)
    if clean := checks.loc[~shown, "title"].unique().tolist():
        names = "; ".join(map(_, clean))
        blocks.append(Paragraph(_("Passed throughout: {names}.", names=names), "note"))
    tests = checks[checks["name"].isin(FOR_INFORMATION)].dropna(subset="value")
    return [*blocks, *(_information(alike, _) for _name, alike in tests.groupby("name"))]


def _decides_nothing(checks: pd.DataFrame) -> pd.Series:
    return (checks["verdict"] == "pass") & checks["name"].isin([*REMARKS, *FOR_INFORMATION])


def _information(alike: pd.DataFrame, _: Language) -> Paragraph:
    first = alike.iloc[0]
    said = _(
        "{test}: normality is rejected at the 5% level in {rejected} of {count} surveys.",
        test=_(first["title"]),
        rejected=int((alike["value"] < 0.05).sum()),
        count=len(alike),
    )
    return Paragraph(f"{said} {_(first['next_step'])}", "note")


def subject_in_words(subject: str, _: Language) -> str:
    """A subject lists names, and may give years after a colon. Or it is a horizon."""
    if subject in HORIZONS.values():
        return _(subject)
    names, colon, rest = subject.partition(": ")
    parts = re.split("(, | ⊂ )", names)
    return "".join(term_name(part, _) for part in parts) + colon + rest


def checks_summary(run: Run, _: Language) -> str:
    counts = run.checks.loc[~_decides_nothing(run.checks), "verdict"].value_counts()
    return _(
        "Checks: {passed} passed, {warned} warned, {failed} failed.",
        passed=counts.get("pass", 0),
        warned=counts.get("warn", 0),
        failed=counts.get("fail", 0),
    )


def _row(alike: pd.DataFrame, _: Language) -> list[str]:
    first = alike.iloc[0]
    subjects = [*alike["survey"].dropna().unique(), *alike["subject"].dropna().unique()]
    subjects = [subject_in_words(each, _) for each in subjects]
    about = "; ".join(subjects[:_SUBJECTS_SHOWN]) + ("; …" if subjects[_SUBJECTS_SHOWN:] else "")
    return [
        _(first["title"]) + (f" ({about})" if about else ""),
        _(VERDICTS[first["verdict"]]),
        year_spans(alike["year"].dropna()) or _.number(None),
        _span(alike["value"], _),
        _span(alike["threshold"], _),
    ]


def _span(values: pd.Series, _: Language) -> str:
    return " … ".join(dict.fromkeys([_.number(values.min()), _.number(values.max())]))
