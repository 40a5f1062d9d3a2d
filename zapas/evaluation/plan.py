"""One evaluation, ready to compute. It reads only stored advice and runs, which never change."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Self

from methods.evaluation.notes import TOO_FEW
from methods.evaluation.rule import RuleToTest
from methods.evaluation.settings import EvaluationSettings
from methods.shared.operating import Truth
from warehouse.results.advice import Advice, Note
from warehouse.results.evaluation import Evaluation, EvaluationInputs, Results
from warehouse.results.runs import Run
from zapas.adapters.registry import adapter
from zapas.advice.case import Case
from zapas.evaluation.tested import reservations, rule_to_test
from zapas.version import VERSION
from zapas_core.messages import N_, Figure, Message
from zapas_core.progress import Progress, silent


@dataclass(frozen=True, eq=False)
class Plan:
    """The rule of `advice`, to be tested on `run` as the true stock."""

    advice: Advice
    run: Run
    settings: EvaluationSettings
    truth: Truth
    tested: RuleToTest

    @classmethod
    def of(
        cls, advice: Advice, read: Mapping[str, Run], run: Run, settings: EvaluationSettings
    ) -> Self:
        """`read` are the runs that the advice read."""
        as_truth = adapter(run.method).truth
        assert as_truth is not None
        truth, case = as_truth(run.loaded()), Case(advice.stock, advice.inputs, read)
        return cls(advice, run, settings, truth, rule_to_test(advice, case, run, truth))

    @property
    def fingerprint(self) -> str:
        """Of all that the results depend on. A new catch option or source leaves it as it was."""
        run = self.run
        tables = [each.sha256 for each in run.stored]
        whole = (VERSION, self.tested, self.settings, run.settings, run.mean_weight_kg, tables)
        return hashlib.sha256(repr(whole).encode("utf-8")).hexdigest()

    def compute(self, progress: Progress = silent) -> Results:
        from methods.evaluation.evaluate import evaluate

        found = evaluate(self.truth, self.tested, self.settings, progress)
        return Results.model_validate(asdict(found) | {"notes": [*map(_as_note, found.notes)]})

    def evaluation(self, results: Results) -> Evaluation:
        advice = self.advice
        assert advice.id is not None and advice.points.limit_t is not None
        return Evaluation(
            stock=advice.stock,
            inputs=EvaluationInputs(
                advice=advice.id,
                run=self.run.id,
                settings=self.settings.model_dump(mode="json"),
                version=VERSION,
                fingerprint=self.fingerprint,
            ),
            limit_t=advice.points.limit_t,
            target_t=advice.points.target_t,
            results=results,
            notes=tuple(reservations(advice, self.run)),
        )


def _as_note(said: Message) -> Note:
    """The count of failed refits is a warning; the loop's other notes are its assumptions."""
    if said == TOO_FEW:
        remedy = N_("Raise replicates under [evaluation].")
        return Note(code="few_replicates", text=said.text, remedy=remedy)
    failed = "failed" in said.values
    return Note(
        code="failed_refits" if failed else "assumption",
        text=said.text,
        values={name: str(value) for name, value in said.values.items()},
        figures=tuple(name for name, value in said.values.items() if isinstance(value, Figure)),
        warning=failed,
    )
