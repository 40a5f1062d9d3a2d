"""A stock file's content, as the warehouse keeps it."""

from typing import Any

from pydantic import BaseModel, ConfigDict

from warehouse.records.ground import Ground


class AssessmentEntry(BaseModel):
    """An `[assessments.NAME]` as it was written: `settings` holds only those that were given."""

    model_config = ConfigDict(frozen=True)

    method: str | None = None
    where: str | None = None
    settings: dict[str, Any] = {}


class Definition(BaseModel):
    """Empty for a stock with no file. Each section is checked by the part that it steers."""

    model_config = ConfigDict(frozen=True, extra="allow")

    ground: Ground | None = None
    data: list[dict[str, Any]] = []
    assessments: dict[str, AssessmentEntry] = {}
    reference_points: dict[str, Any] = {}
    advice: dict[str, Any] = {}
    evaluation: dict[str, Any] | None = None
    labels: dict[str, dict[str, str]] = {}
    report: dict[str, Any] = {}

    def assessment(self, name: str, method: str) -> AssessmentEntry | None:
        """The entry of this name, if it is one of this method."""
        entry = self.assessments.get(name)
        return entry if entry and (entry.method or name) == method else None
