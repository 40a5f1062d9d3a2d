"""Whether the harvest rule is safe: its test in closed loop."""

from reports.advice.evaluation.section import evaluation_blocks
from zapas.dashboard.shared import markup
from zapas.dashboard.shared.header import open_stock, show_section
from zapas.dashboard.shared.visit import Visit


def show_rule(visit: Visit) -> None:
    dossier = open_stock(visit)
    if dossier is None:
        return
    _, tested = visit.language, dossier.evaluation
    if not dossier.stock.definition.advice:
        markup.next_step(
            _("There is no advice for this stock"),
            _("An analyst can set its reference points and its harvest rule."),
        )
        return
    if tested and dossier.signature and dossier.signature.evaluation != tested.id:
        said = _("This test was made after the advice was signed, and is not in the signed report.")
        markup.paragraph(said, "note")
    show_section(visit, dossier, "evaluation", evaluation_blocks)
    if "steps" in visit.pages:
        visit.link("steps", _("Set up and run the test"), view="evaluation")
    elif tested is None:
        markup.paragraph(_("An analyst can run the test. The result then appears here."), "note")
