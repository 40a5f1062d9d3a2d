"""The blocks of the rule's test, which the report and the managers' page share."""

from reports.advice.evaluation.answer import answer, design
from reports.advice.evaluation.charts import paths_figure, risk_figure
from reports.advice.evaluation.tables import tables
from reports.common.blocks import Block, Paragraph, annexed
from reports.common.dossier import Dossier
from reports.common.language import Language
from reports.stock.series import run_label


def evaluation_blocks(dossier: Dossier, _: Language) -> list[Block]:
    """A test that is out of date is no evidence for today's rule, so none of it is shown."""
    evaluation = dossier.evaluation
    if evaluation is None:
        said = _("The rule has not been tested in closed loop.")
        if dossier.evaluation_out_of_date:
            said = _(
                "The rule has not been tested in closed loop as it now stands. An earlier test is "
                "out of date, since the records, the assessment or the settings have changed."
            )
        return [Paragraph(said, "note")]
    model = next(each for each in dossier.assessed if each.run.id == evaluation.inputs.run)
    notes = [each.model_copy(update={"remedy": None}) for each in evaluation.all_notes]
    assumed = [
        _("The true stocks are drawn from: {model}.", model=run_label(dossier, model, _)),
        _("All rules and rates meet the same random events."),
        *(_(each.message) for each in notes if not each.warning),
        _(
            "This is test {number}, with the seed {seed}.",
            number=evaluation.id,
            seed=evaluation.inputs.settings["seed"],
        ),
    ]
    return [
        Paragraph(answer(evaluation, _)),
        risk_figure(evaluation, _),
        paths_figure(evaluation, _),
        Paragraph(design(evaluation, _), "note"),
        *(Paragraph(_(each.message), "warning") for each in notes if each.warning),
        *annexed([*tables(evaluation, _), Paragraph(" ".join(assumed))]),
    ]
