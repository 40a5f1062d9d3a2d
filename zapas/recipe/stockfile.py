"""The stock file: the reviewable recipe for one stock, in TOML."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from reports.tac.settings import ReportSettings
from warehouse.importing.options import ImportOptions
from warehouse.records.definition import Definition
from warehouse.records.ground import Ground
from warehouse.records.stocks import Stock, Zone, check_id
from warehouse.storage.kinds import KINDS
from zapas.advice.settings import AdviceSettings, ReferencePoints
from zapas.assessing.assessment import Assessment, in_feeding_order
from zapas.evaluation.settings import EvaluationSection
from zapas.recipe.draft import Draft
from zapas.recipe.paths import matching
from zapas.settings.validation import problems_by_key, validated
from zapas_core.errors import ZapasError, located
from zapas_core.messages import N_, Message

if TYPE_CHECKING:
    KindName = str
else:
    KindName = Literal[*KINDS]


class _Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class DataFile(ImportOptions):
    kind: KindName = Field(description="Kind of record")
    file: str = Field(description="Path from the stock file's folder; * matches several files")


class AssessmentEntry(_Section):
    method: str | None = Field(None, description="The method; by default the assessment's name")
    where: str | None = Field(None, description="SQL predicate on the method's main table")
    settings: dict[str, Any] = Field({}, description="The method's settings")


class Recipe(_Section):
    id: str = Field(description="The stock's id, as used in commands, SQL and file names")
    zone: str | None = Field(None, description='Zone code in quotes, such as "61.05.4"')
    zone_name_en: str | None = Field(None, description="English name of a zone of your own")
    zone_name_ru: str | None = Field(None, description="Russian name of a zone of your own")
    parent_zone: str | None = Field(None, description="The zone that a subzone adds up to")
    species: str | None = Field(None, description="Scientific name")
    name_en: str | None = Field(None, description="The stock's name in English")
    name_ru: str | None = Field(None, description="The stock's name in Russian")
    simulated: bool = Field(False, description="Say on every page that the records are simulated")
    citation: str | None = Field(None, description="Where the records or figures come from")
    season_start: str = Field("01-01", description="First day of the fishing season, MM-DD")
    mean_weight_kg: float | None = Field(None, gt=0, description="Of a commercial individual")
    ground: Ground | None = Field(None, description="Positions outside this box are flagged")
    data: list[DataFile] = Field([], description="Files to import")
    assessments: dict[str, AssessmentEntry] = Field({}, description="Assessments, by name")
    reference_points: ReferencePoints | None = Field(None, description="Limit and target")
    advice: AdviceSettings | None = Field(None, description="The harvest rule")
    evaluation: EvaluationSection | None = Field(
        None, description="The rule's test in closed loop, which `zapas run` then keeps up to date"
    )
    labels: dict[str, dict[Literal["en", "ru"], str]] = Field(
        {}, description='Words for stages, series and assessments, as in old = { en = "old shell" }'
    )
    report: ReportSettings | None = Field(None, description="Languages and formats of the report")

    @field_validator("season_start")
    @classmethod
    def _is_a_day_of_every_year(cls, text: str) -> str:
        try:
            if re.fullmatch(r"\d\d-\d\d", text) and date.fromisoformat(f"2001-{text}"):
                return text
        except ValueError:
            pass
        raise ValueError(N_('write the month and a day that every year has, such as "09-01"'))

    @property
    def definition(self) -> Definition:
        return Definition(**self.model_dump(mode="json", exclude_unset=True, by_alias=True))


@dataclass(frozen=True)
class StockFile:
    """A stock file, checked as far as it can be without its records."""

    path: Path
    recipe: Recipe
    stock: Stock
    zone: Zone | None
    files: list[tuple[DataFile, Path]]
    assessments: list[Assessment]


def read_stock_file(path: Path) -> StockFile:
    with located(str(path)):
        draft = Draft.read(path)
    return checked(draft)


def checked(draft: Draft) -> StockFile:
    path = draft.path
    with located(str(path)):
        recipe = validated(Recipe, draft.values(), noun="key")
        described = recipe.model_dump(include=set(Stock.__dataclass_fields__))
        described["id"] = check_id(recipe.id)
        stock = Stock(**described, file=str(path.resolve()), definition=recipe.definition)
        zone = None
        if recipe.zone is not None:
            zone = Zone(recipe.zone, recipe.parent_zone, recipe.zone_name_en, recipe.zone_name_ru)
        files = [(entry, file) for entry in recipe.data for file in _files(path, entry.file)]
        assessments = [_assessment(recipe, name) for name in recipe.assessments]
        return StockFile(path, recipe, stock, zone, files, in_feeding_order(assessments))


def problems_in(draft: Draft) -> dict[str, Message]:
    """What `read_stock_file` would refuse, by dotted key. The key "" is the file as a whole."""
    problems: dict[str, Message] = {}

    @contextmanager
    def at(key: str) -> Iterator[None]:
        try:
            yield
        except ValidationError as invalid:
            problems.update(problems_by_key(Recipe, invalid, "key"))
        except ZapasError as error:
            problems[key] = error.message

    with at(""):
        recipe = Recipe.model_validate(draft.values())
    if problems:
        return problems
    with at("id"):
        check_id(recipe.id)
    for number, entry in enumerate(recipe.data, 1):
        with at(f"data[{number}].file"):
            _files(draft.path, entry.file)
    assessments = []
    for name in recipe.assessments:
        with at(f"assessments.{name}"):
            assessments.append(_assessment(recipe, name))
    with at("assessments"):
        in_feeding_order(assessments)
    return problems


def _files(stock_file: Path, pattern: str) -> list[Path]:
    path = stock_file.parent / pattern
    if path.is_file():
        return [path]
    found = matching(path)
    if not found:
        raise ZapasError(
            'there is no data file "{pattern}" (looked for {path}). Paths start from the '
            "stock file's folder.",
            pattern=pattern,
            path=path.resolve(),
        )
    return found


def _assessment(recipe: Recipe, name: str) -> Assessment:
    entry = recipe.assessments[name]
    with located(f"[assessments.{name}]"):
        method = entry.method or name
        return Assessment.checked(name, method, entry.where, entry.settings, error=ZapasError)
