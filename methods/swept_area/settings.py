"""Settings of the swept-area method."""

from typing import Annotated, Literal, Self, get_args

from pydantic import ConfigDict, Field, field_validator, model_validator

from methods.shared.settings import Settings
from zapas_core.errors import MethodError
from zapas_core.estimates import LEGAL
from zapas_core.messages import N_

IntervalKind = Literal["classical", "percentile", "normal", "basic", "bca"]
Size = Literal["carapace_width_mm", "length_mm"]
SIZES: tuple[Size, ...] = get_args(Size)
Positive = Annotated[float, Field(gt=0)]


class SweptAreaThresholds(Settings):
    """Where a check warns or fails."""

    min_hauls: int = Field(30, ge=0, description=N_("Warn with fewer hauls than this."))
    largest_haul_share: float = Field(
        0.25,
        gt=0,
        le=1,
        description=N_("Warn if one haul gives more than this share of the total."),
    )
    skewness_warn: float = Field(
        0.5, gt=0, description=N_("Warn if the replicates are more skewed than this.")
    )
    skewness_fail: float = Field(
        1.5, gt=0, description=N_("Fail if the replicates are more skewed than this.")
    )
    zero_share: float = Field(
        1.0, ge=0, le=1, description=N_("Warn if more than this share of hauls is empty.")
    )
    uncovered_share: float = Field(
        0.0, ge=0, le=1, description=N_("Warn if more than this share of the area has no hauls.")
    )
    missing_hauls: float = Field(
        0.15,
        ge=0,
        le=1,
        description=N_("Warn if no haul is empty, and over this share of hauls seems left out."),
    )
    missing_share_fail: float = Field(
        0.5,
        ge=0,
        le=1,
        description=N_("Fail if more than this share of non-empty hauls has no recorded catch."),
    )


class SweptAreaSettings(Settings):
    """What to estimate, over what area, and how to resample."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    area_km2: float | None = Field(
        None, gt=0, description=N_("The whole area in km², used instead of strata.")
    )
    stratum_areas_km2: dict[str, Positive] = Field(
        default_factory=dict,
        description=N_("New areas in km², by name, for the strata that a subset cuts."),
    )
    catchability: float = Field(
        1.0, gt=0, description=N_("The share of the animals in its path that the gear catches.")
    )
    groups: dict[str, str] = Field(
        default_factory=dict,
        description=N_(
            "Stages made from measured animals: each name with an SQL predicate on specimens, "
            "which may use large_claw. The subset and exclude then choose tows."
        ),
    )
    stages: list[str] = Field(
        default_factory=list, description=N_("The stages to estimate; all if none is given.")
    )
    legal_stages: list[str] = Field(
        default_factory=list,
        description=N_("The stages that add up to the commercial stock, the series legal."),
    )
    mean_weight_kg: float | None = Field(
        None,
        gt=0,
        description=N_(
            "Mean weight in kg, to convert numbers to biomass where the catch was not weighed. "
            "The stock's mean weight if not given."
        ),
    )
    large_claw_from: str | None = Field(
        None,
        description=N_(
            "The claw_maturity assessment that large_claw comes from. The stock's only one if "
            "not given."
        ),
    )
    min_claws: int = Field(
        10,
        ge=1,
        description=N_(
            "With fewer measured claws in a year's size class, the large-clawed share of all "
            "years is used."
        ),
    )
    size: Size | None = Field(
        None,
        description=N_(
            "The size for size classes and for weight from size. The one that most animals have "
            "if not given."
        ),
    )
    class_width_mm: float = Field(5.0, ge=0.1, description=N_("Width of a size class, mm."))
    weight_a: dict[str, Positive] = Field(
        default_factory=dict,
        description=N_(
            "a in weight = a × size^b, in kg and mm, for male, female or all. Fitted to the "
            "weighed animals if not given."
        ),
    )
    weight_b: dict[str, Annotated[float, Field(gt=0, le=5)]] = Field(
        default_factory=dict, description=N_("b in weight = a × size^b, for the same sexes as a.")
    )
    trap_area_km2: float | None = Field(
        None,
        gt=0,
        description=N_(
            "The area in km² that one unit of effort, such as a trap, fishes. Without it a trap "
            "survey gives an index."
        ),
    )
    index_of: Literal["numbers", "weight"] = Field(
        "numbers", description=N_("What a trap survey's index measures for each unit of effort.")
    )
    exclude: str | None = Field(
        None, description=N_("An SQL predicate for faulty hauls to drop; the area stays as it is.")
    )
    interval: IntervalKind = Field(
        "bca", description=N_("The interval to report; all five are kept for comparison.")
    )
    level: float = Field(0.95, ge=0.5, lt=1, description=N_("Confidence level of the intervals."))
    replicates: int = Field(
        10_000, ge=100, le=1_000_000, description=N_("Number of bootstrap replicates.")
    )
    seed: int = Field(1, ge=0, description=N_("Seed of the random numbers."))
    thresholds: SweptAreaThresholds = Field(
        default_factory=lambda: SweptAreaThresholds.model_validate({}),
        description=N_("Limits of the checks."),
    )

    @field_validator("stages", "legal_stages", mode="before")
    @classmethod
    def _one_name_is_a_list(cls, value: object) -> object:
        return [value] if isinstance(value, str | int) else value

    @field_validator("stages", "legal_stages")
    @classmethod
    def _no_stage_twice(cls, names: list[str]) -> list[str]:
        return list(dict.fromkeys(names))

    @field_validator("weight_a", "weight_b", mode="before")
    @classmethod
    def _one_number_is_for_all(cls, value: object) -> object:
        return {"all": value} if isinstance(value, int | float) else value

    @field_validator("groups", mode="before")
    @classmethod
    def _true_is_a_predicate(cls, value: object) -> object:
        if not isinstance(value, dict):
            return value
        return {name: "true" if sql is True else sql for name, sql in value.items()}

    @model_validator(mode="after")
    def _whole_curves(self) -> Self:
        sexes = self.weight_a.keys()
        if sexes != self.weight_b.keys() or sexes - {"male", "female", "all"}:
            raise MethodError("give weight_a and weight_b for the same sexes: male, female or all")
        return self

    @model_validator(mode="after")
    def _known_groups(self) -> Self:
        if not all(name.strip() and sql.strip() for name, sql in self.groups.items()):
            raise MethodError("groups: give each group a name and a predicate")
        named = dict.fromkeys([*self.stages, *self.legal_stages])
        if self.groups and (unknown := [name for name in named if name not in self.groups]):
            raise MethodError(
                "stages or legal_stages names {unknown}, which is not among the groups: {groups}",
                unknown=", ".join(unknown),
                groups=", ".join(self.groups),
            )
        if LEGAL in self.groups and self.legal_stages not in ([], [LEGAL]):
            raise MethodError(
                "a group is named legal, so the sum of legal_stages cannot take that name: rename "
                "the group, or drop legal_stages"
            )
        return self

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.area_km2 is not None and self.stratum_areas_km2:
            raise MethodError("give area_km2 (no strata) or stratum_areas_km2, not both")
        left_out = [name for name in self.legal_stages if self.stages and name not in self.stages]
        if left_out:
            raise MethodError(
                "legal_stages names {left_out}, which stages leaves out: add it to stages, or "
                "drop it from legal_stages",
                left_out=", ".join(left_out),
            )
        return self
