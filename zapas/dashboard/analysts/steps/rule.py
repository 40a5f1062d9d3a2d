"""The step of reference points and the harvest rule, beside the TAC that they give."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from reports.advice import forecast, summary
from reports.common.blocks import Block, Paragraph
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.series import run_label, tonnes
from warehouse.results.advice import Advice, FailedCheck
from warehouse.storage.database import Warehouse
from zapas.adapters.registry import adapter
from zapas.advice.service import tried_advice
from zapas.advice.settings import named_in
from zapas.assessing.assessment import Assessment
from zapas.assessing.loading import LoadedStock
from zapas.dashboard.analysts import parts
from zapas.dashboard.analysts.form import Form
from zapas.dashboard.analysts.steps.editing import Desk, Edit
from zapas.dashboard.shared import markup, reading
from zapas.dashboard.shared.render import show_blocks
from zapas.recipe.draft import Draft
from zapas.recipe.references import with_assessment
from zapas.recipe.stockfile import checked
from zapas_core.errors import ZapasError
from zapas_core.estimates import LEGAL
from zapas_core.messages import N_

# The best basis first.
_ROLES = ("model", "survey", "external", "depletion", "index")
_POINTS = {"limit": N_("Limit reference point, Blim"), "target": N_("Target reference point, Btr")}
_POINT_WAYS = {
    "": N_("Not set"),
    "tonnes": N_("In tonnes"),
    "individuals": N_("In individuals"),
    "rule": N_("Read from the assessment"),
}
_AMOUNTS = {
    "tonnes": N_("Stock, t"),
    "individuals": N_("Stock, individuals"),
    "rule": N_("Which stock"),
}
_RULE_WAYS = {
    "value": N_("A share of the stock"),
    "rule": N_("Fmsy of the production model"),
    "index_rule": N_("An index rule, for a stock with no scale"),
}
_SOURCE = ("source", "illustrative")
_LIMITS = ("limit_rate", "max_increase", "max_decrease", "max_risk", "available_stock")
_OVERRIDE = ("override_checks", "override_reason")
_ELSEWHERE = ("basis", "target_rate", "index_rule", "recommend", *_LIMITS, *_OVERRIDE)


def show(desk: Desk) -> None:
    dossier, _ = desk.dossier, desk.visit.language
    edit = Edit(
        desk,
        "rule",
        ("reference_points", "advice"),
        suggest=lambda path: st.session_state.get(desk.key("failed"), ()),
        offer=partial(_offered, dossier, dossier.worded(_)),
    )
    points, advice = edit.start.get("reference_points", {}), edit.start.get("advice", {})
    with st.container(key="desk"):
        with st.container(key="narrow"):
            with st.container(key="panel-rule"):
                rule = _show_rule(edit.form, advice, dossier)
            with st.container(key="panel-points"):
                values = {"reference_points": _show_points(edit.form, points) or None}
            with st.container(key="panel-limits"):
                rule |= _show_limits(edit.form, advice)
            override, saving = st.container(), st.container(key="launch")
        answer = st.container(key="wide")
    rule |= {key: advice[key] for key in ("recommend",) if key in advice}
    begun = advice or rule.keys() - {"basis"}

    def tried(more: dict[str, Any]) -> dict[str, Any]:
        return values | {"advice": rule | more if begun else None}

    with override:
        answered = _show_override(desk, edit, advice, desk.draft.updated(tried({})))
        edit.form.fields.place("")
    draft = edit.judged(tried(answered))
    draft = draft and _with_its_assessments(draft, dossier)
    with answer:
        tac = _show_answer(desk, draft)
        if advice:
            desk.visit.link("steps", _("Test of the rule in closed loop"), view="evaluation")
    with saving:
        # On a long form or a narrow screen the answer itself is out of sight.
        parts.part("count", tac)
        edit.offer_saving(draft)


def _offered(dossier: Dossier, _: Language, path: str) -> dict[str, str]:
    name = path.rpartition(".")[2]
    if name == "assessment":
        roles = {each.run.assessment: adapter(each.run.method).role for each in dossier.assessed}
        usable = [each for each in dossier.assessed if roles[each.run.assessment] in _ROLES]
        usable.sort(key=lambda each: _ROLES.index(roles[each.run.assessment]))
        return {
            e.run.assessment: f"{run_label(dossier, e, _)} · {e.run.assessment}" for e in usable
        }
    if name in ("survey", "series"):
        found = (each.run.fitted[name].dropna().unique() for each in dossier.assessed)
        return {value: _.label(value) for values in found for value in values}
    return {}


def _show_rule(form: Form, start: Mapping[str, Any], dossier: Dossier) -> dict[str, Any]:
    _ = form.language
    parts.part("heading", _("Rule for the TAC"))
    basis = _show_basis(form, start.get("basis"), dossier, is_new=not start)
    rate = start.get("target_rate", {})
    way = "index_rule" if "index_rule" in start else "rule" if "rule" in rate else "value"
    roles = {adapter(each.run.method).role for each in dossier.assessed}
    way = "index_rule" if not start and roles <= {"index", "biology"} else way
    way = form.fields.choice("way", _("What sets the TAC"), way, _worded(_RULE_WAYS, _))
    rule: dict[str, Any]
    if way == "index_rule":
        rule = {way: _sourced(form, f"advice.{way}", start.get(way, {}), {"kind": _("Index rule")})}
    elif way == "rule":
        labels = {"times": _("Multiplied by")}
        given = _sourced(form, "advice.target_rate", rate, labels, without=("value", "rule"))
        rule = {"target_rate": {"rule": "fmsy"} | given}
    else:
        labels = {"value": _("Share caught at or over the target, as 0.1 or 10%")}
        unused = ("rule", "times")
        rule = {"target_rate": _sourced(form, "advice.target_rate", rate, labels, without=unused)}
    form.fields.place("advice")
    return {key: value for key, value in ({"basis": basis} | rule).items() if value}


def _show_basis(form: Form, start: Any, dossier: Dossier, *, is_new: bool) -> Any:
    _, path = form.language, "advice.basis"
    given = {"assessment": start} if isinstance(start, str) else start or {}
    proposed = next(iter(form.offer("assessment")), None) if is_new else None
    label = _("The assessment that the advice rests on")
    name = form.field(f"{path}.assessment", given.get("assessment", proposed), label)
    with st.expander(_("Its survey and stage"), type="compact"):
        narrowed = form.members(path, given, ("survey", "series"))
    form.fields.place(path)
    remark = st.container()
    basis = dossier.named(name) if name and "series" not in narrowed else None
    stages = set(basis.run.estimates["series"].dropna()) if basis else set()
    if (
        basis
        and adapter(basis.run.method).role == "survey"
        and len(stages) > 1
        and LEGAL not in stages
    ):
        said = _(
            "This takes all stages together as the commercial stock. If some are not fished, "
            "choose a stage here, or name the legal ones in the assessment's settings."
        )
        with remark:
            markup.paragraph(said, "warning")
    if name and (narrowed or isinstance(start, Mapping)):
        return {"assessment": name} | narrowed
    return name


def _show_points(form: Form, start: Mapping[str, Any]) -> dict[str, Any]:
    _ = form.language
    parts.part("heading", _("Reference points"))
    values = {}
    for name, title in _POINTS.items():
        path, given = f"reference_points.{name}", start.get(name, {})
        way = next((each for each in _POINT_WAYS if each in given), "")
        if way := form.fields.choice(f"way-{name}", _(title), way, _worded(_POINT_WAYS, _)):
            unused = [each for each in _POINT_WAYS if each != way]
            unused += [] if way == "rule" else ["times", "first_year", "last_year"]
            labels = {way: _(_AMOUNTS[way])}
            values[name] = _sourced(form, path, given, labels, without=unused)
    values |= form.members("reference_points", start, ["basis"])
    form.fields.place("reference_points")
    return values


def _sourced(
    form: Form,
    path: str,
    start: Mapping[str, Any],
    labels: Mapping[str, str],
    without: Sequence[str] = (),
) -> dict[str, Any]:
    """A value with its source. What is seldom set is folded."""
    _ = form.language
    labels = {
        **labels,
        "source": _("Source: the document or decision that sets it"),
        "illustrative": _("Not an official value"),
    }
    values = {name: form.field(f"{path}.{name}", start.get(name), labels[name]) for name in labels}
    form.fields.place(path)
    with st.expander(_("More settings"), type="compact"):
        values |= form.members(path, start, form.keys(path, without=[*labels, *without]))
    values = {name: value for name, value in values.items() if value is not None}
    if values and not any(values.get(name) for name in _SOURCE):
        form.fields.problems[f"{path}.source"] = _("Give its source, or mark it as not official.")
    return values


def _show_limits(form: Form, start: Mapping[str, Any]) -> dict[str, Any]:
    _ = form.language
    parts.part("heading", _("Limits on the TAC"))
    values = form.members("advice", start, _LIMITS)
    with st.expander(_("Year, forecast, catch options and subzones")):
        return values | form.members("advice", start, form.keys("advice", without=_ELSEWHERE))


def _show_override(
    desk: Desk, edit: Edit, start: Mapping[str, Any], draft: Draft
) -> dict[str, Any]:
    """Asked for only where the rule without it meets a failed check, or where it is given."""
    _ = desk.visit.language
    failed: Sequence[FailedCheck] = ()
    with suppress(ZapasError):
        failed = _tried(desk.visit.warehouse, draft).failed_checks
    st.session_state[desk.key("failed")] = [each.label for each in failed]
    if not failed and not any(key in start for key in _OVERRIDE):
        return {}
    with st.container(key="panel-override"):
        parts.part("heading", _("Advice despite a failed check"))
        for check in failed:
            markup.paragraph(f"{_(check.title)} ({check.label}). {_(check.next_step)}", "warning")
        return edit.form.members("advice", start, _OVERRIDE)


def _with_its_assessments(draft: Draft, dossier: Dossier) -> Draft:
    """A run that was made outside the stock file joins it, once the rule rests on it."""
    recipe = checked(draft).recipe
    named = {each.assessment for _key, each in named_in(recipe.advice, recipe.reference_points)}
    runs = [each.run for each in dossier.assessed]
    named |= {fed for run in runs if run.assessment in named for fed in run.feeds}
    for run in runs:
        if run.assessment in named - recipe.assessments.keys():
            draft = with_assessment(draft, Assessment.of(run))
    return draft


@reading.until_changed
def _tried(warehouse: Warehouse, draft: Draft) -> Advice:
    return tried_advice(LoadedStock.read(warehouse, checked(draft).stock))


def _show_answer(desk: Desk, draft: Draft | None) -> str:
    """Gives the TAC in brief."""
    _ = desk.visit.language
    if draft is None or "advice" not in draft.values():
        markup.next_step(
            _("The TAC appears here"),
            _(
                "Choose the assessment, and give the rate and the reference points with their "
                "sources. Zapas has no such values of its own."
            ),
        )
        return ""
    with parts.problems_shown(_("The TAC cannot be worked out"), _):
        advice = _tried(desk.visit.warehouse, draft)
        dossier = replace(
            desk.dossier,
            stock=checked(draft).stock,
            advice=advice,
            points=advice.points,
            advice_out_of_date=False,
            signed=(),
            draft=None,
        )
        _ = dossier.worded(_)
        markup.part("finding", summary.advice_sentence(dossier, _), "unknown", ())
        show_blocks(_reasoning(dossier, _), _, desk.key("rule"))
        if advice.tac_t is not None:
            return f"{summary.tac_label(advice, _)}: {tonnes(advice.tac_t, _)}"
    return _("The TAC cannot be worked out")


def _reasoning(dossier: Dossier, _: Language) -> list[Block]:
    return [
        *summary.steps_blocks(dossier, _),
        *summary.points_blocks(dossier, _),
        *forecast.rule_blocks(dossier, _),
        *(Paragraph(text, "warning") for text in summary.caveats(dossier, _)),
    ]


def _worded(names: Mapping[str, str], _: Language) -> dict[str, str]:
    return {key: _(name) for key, name in names.items()}
