"""The kinds of record, each defined once.

The importer, the views, the data dictionary, the flags, the stock file, the starter files and the
pages all go by these definitions. A new kind also needs its table, in a migration, and its Russian.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

from zapas_core.messages import N_, Message
from zapas_core.units import AREA, COUNT, LENGTH, MASS

FIRST_YEAR, LAST_YEAR = 1800, 2200


@dataclass(frozen=True)
class Column:
    """A column that Zapas knows. `headers` are its other names in files, parted by commas."""

    name: str
    meaning: str = ""
    headers: str = ""
    type: Literal["text", "number", "year", "date"] = "text"
    unit: str | None = None
    lowest: float = 0
    may_be_zero: bool = True
    required: bool = False

    @cached_property
    def units(self) -> Mapping[str, Fraction]:
        """The units that a file may give it in."""
        return next((each for each in (MASS, AREA, LENGTH, COUNT) if self.unit in each), {})


@dataclass(frozen=True, eq=False, kw_only=True)
class Kind:
    """A kind of record. Its name is that of its table in `store`, and of its public view."""

    name: str
    title: Message
    meaning: Message
    required: tuple[Column, ...]
    optional: tuple[Column, ...]
    # A record needs a value in at least one of these.
    one_of: tuple[str, ...] = ()
    # Identifies a stock's record or, where `grouped`, a group that is compared as a whole.
    key: tuple[str, ...]
    grouped: bool = False
    # SQL for the tables of what is held: a record's year and source, and what is counted.
    year: str = "year"
    source: str = "NULL"
    counted: str = "*"
    # SQL for the figures that are flagged when far from those of records that are `alike`.
    amounts: tuple[str, ...] = ()
    alike: tuple[str, ...] = ()
    # The header of the empty file that `zapas init` writes.
    starter: str

    @cached_property
    def needs(self) -> list[tuple[str, ...]]:
        """A file must have one column of each of these groups."""
        required: list[tuple[str, ...]] = [(each.name,) for each in self.required]
        return [*required, self.one_of] if self.one_of else required

    @cached_property
    def columns(self) -> dict[str, Column]:
        required = (replace(column, required=True) for column in self.required)
        return {each.name: each for each in (COLUMNS["stock"], *required, *self.optional)}

    @property
    def has_positions(self) -> bool:
        return "lat" in self.columns


# Not wording: headers as files have them.
_CATCH = (
    "catch, catches, total catch, daily catch, annual catch, catch weight, weight, landings, "
    "landed, landed weight, retained catch, yield, harvest, выловлено, вылов, улов, "
    "суточный вылов, вылов за сутки, суточный улов, улов за сутки, годовой вылов, общий вылов, "
    "общий улов, фактический вылов, объем вылова, масса улова, вес улова, масса, вес, добыча, "
    "добыто"
)
# Not wording: the headers. Each column's meaning is, and is marked.
_COLUMNS = (
    Column("stock", N_("The stock's id."), "stock id, запас id, код запаса, единица запаса"),
    Column(
        "year",
        N_("Year; for a seasonal method, the season."),
        "yr, years, survey year, fishing year, год, годы, год съемки, год промысла",
        "year",
    ),
    Column(
        "date",
        N_("Date of fishing."),
        "report date, fishing date, catch date, haul date, tow date, date of catch, дата, "
        "дата вылова, дата лова, дата промысла, дата ссд, дата донесения, дата отчета, "
        "отчетная дата, дата траления, дата и время, datetime, date time",
        "date",
    ),
    Column(
        "vessel",
        N_("Vessel name or code. Confidential."),
        "vessel name, vessel id, vessel code, ship, ship name, boat, судно, название судна, "
        "наименование судна, имя судна, код судна, бортовой номер",
    ),
    Column("source", N_("Where the figure comes from."), "data source, источник, источник данных"),
    Column(
        "survey",
        N_("Name of the survey, where there are several."),
        "survey name, съемка, название съемки",
    ),
    Column(
        "haul",
        N_("The haul's id within its year and survey."),
        "haul id, haul no, haul number, tow, tow id, tow no, tow number, station, station id, "
        "трал, траление, номер трала, номер траления, станция, номер станции, "
        "string, string no, string number, set no, set number, порядок, номер порядка, "
        "номер постановки, n трала, n траления, n станции",
    ),
    Column(
        "stratum", N_("Survey stratum."), "strata, stratum id, страта, страт, номер страты, слой"
    ),
    Column(
        "stage",
        N_("Size or maturity group."),
        "size group, стадия, группа, размерная группа, функциональная группа",
    ),
    Column(
        "area",
        N_("Fishing area within the zone."),
        "fishing area, region, район, район промысла, район лова, промысловый район",
    ),
    Column(
        "gear",
        N_("Fishing gear."),
        "gear type, fishing gear, орудие, орудие лова, орудия лова, тип орудия лова",
    ),
    Column("target", N_("Target species."), "target species, целевой вид, целевой объект"),
    Column(
        "lat", N_("Latitude, decimal degrees north."), "latitude, широта, шир", "number", lowest=-90
    ),
    Column(
        "lon",
        N_("Longitude, decimal degrees east, from -180 to 180."),
        "long, lng, longitude, долгота, долг",
        "number",
        lowest=-180,
    ),
    Column(
        "depth_m",
        N_("Depth, metres."),
        "depth, bottom depth, fishing depth, глубина, глубина лова, глубина места",
        "number",
        "m",
    ),
    Column("catch_t", N_("Catch, tonnes."), _CATCH, "number", "t"),
    Column("catch_kg", N_("Catch, kilograms."), _CATCH, "number", "kg"),
    Column(
        "catch_n",
        N_("Catch, individuals."),
        f"{_CATCH}, количество, кол во, численность, count",
        "number",
        "n",
    ),
    Column(
        "tac_t",
        N_("Total allowable catch, tonnes."),
        "tac, total allowable catch, оду, общий допустимый улов",
        "number",
        "t",
    ),
    Column(
        "effort",
        N_("Effort in the fleet's own unit, such as traps or hours."),
        "fishing effort, traps, pots, number of traps, no of traps, trap hauls, pot lifts, "
        "hours fished, усилие, усилия, промысловое усилие, ловушки, ловушек, количество ловушек, "
        "кол во ловушек, число ловушек, часы траления, часов траления, часы лова",
        "number",
    ),
    Column(
        "swept_area_km2",
        N_("Area swept by the haul, square kilometres."),
        "swept area, area swept, площадь облова, площадь траления, обловленная площадь, "
        "протраленная площадь, облавливаемая площадь",
        "number",
        "km2",
    ),
    Column(
        "area_km2",
        N_("Area of the stratum, square kilometres."),
        "area, stratum area, площадь, площадь страты",
        "number",
        "km2",
        may_be_zero=False,
    ),
    Column(
        "catch_mid_date",
        N_("Middle date of the fishery."),
        "середина промысла, дата середины промысла",
        "date",
    ),
    Column(
        "survey_mid_date",
        N_("Middle date of the survey."),
        "середина съемки, дата середины съемки, дата съемки",
        "date",
    ),
    Column(
        "series",
        N_("Name of the series."),
        "series name, index name, ряд, серия, название ряда, название индекса",
    ),
    Column("quantity", N_("What is estimated."), "показатель"),
    Column(
        "value",
        N_("The figure, in the row's unit."),
        "index value, estimate, значение, значение индекса, оценка, величина",
        "number",
    ),
    Column(
        "se_log",
        N_("Standard error on the log scale."),
        "log se, ошибка логарифма, стандартная ошибка логарифма",
        "number",
    ),
    Column(
        "lower",
        N_("Lower limit of the interval."),
        "lower limit, lower bound, нижняя граница, нижний предел",
        "number",
        lowest=-math.inf,
    ),
    Column(
        "upper",
        N_("Upper limit of the interval."),
        "upper limit, upper bound, верхняя граница, верхний предел",
        "number",
        lowest=-math.inf,
    ),
    Column(
        "unit",
        N_("Unit of the value."),
        "units, единица, единицы, единица измерения, единицы измерения, ед изм",
    ),
    Column(
        "carapace_width_mm",
        N_("Carapace width, millimetres."),
        "carapace width, cw, width, ширина карапакса, шк, ширина панциря, ширина",
        "number",
        "mm",
        may_be_zero=False,
    ),
    Column(
        "chela_height_mm",
        N_("Claw height, millimetres."),
        "chela height, claw height, ch, chela, высота клешни, вк, клешня, высота правой клешни",
        "number",
        "mm",
    ),
    Column(
        "length_mm",
        N_("Length of the body or carapace, millimetres."),
        "length, len, fork length, total length, standard length, body length, fish length, "
        "carapace length, mantle length, fl, tl, sl, cl, длина, длина тела, длина рыбы, "
        "длина по смитту, длина по смиту, длина по смитту ас, длина ас, длина ac, длина ад, длина "
        "ad, ас, "
        "общая длина, полная длина, зоологическая длина, промысловая длина, стандартная длина, "
        "длина карапакса, дк, длина мантии",
        "number",
        "mm",
        may_be_zero=False,
    ),
    Column(
        "weight_kg",
        N_("Weight of one animal, kilograms."),
        "weight, wt, mass, body weight, total weight, individual weight, whole weight, "
        "round weight, measured weight, масса, вес, масса тела, вес тела, общая масса, общий вес, "
        "полная масса, "
        "масса особи, вес особи, масса рыбы, вес рыбы, масса краба, вес краба",
        "number",
        "kg",
    ),
    Column("sex", N_("male or female; null where it is not known."), "gender, sex code, пол"),
    Column(
        "shell",
        N_("Shell condition or moult stage, as the file writes it."),
        "shell condition, shell cond, shell age, shell stage, moult stage, molt stage, "
        "carapace condition, стадия линочного цикла, слц, линочная стадия, стадия линьки, "
        "межлиночная стадия, межлиночная категория, линочная категория, состояние панциря, "
        "стадия панциря, состояние карапакса",
    ),
    Column(
        "sampling_factor",
        N_("Animals of the catch that this row stands for; null counts as 1."),
        "raising factor, expansion factor, subsampling factor, subsample factor, sample factor, "
        "sub factor, subfactor, коэффициент пересчета, коэф пересчета, коэфф пересчета, "
        "к пересчета, к т пересчета, пересчетный коэффициент, коэффициент пересчета на улов, "
        "повышающий коэффициент",
        "number",
        may_be_zero=False,
    ),
)
COLUMNS = {column.name: column for column in _COLUMNS}


def _columns(names: str) -> tuple[Column, ...]:
    return tuple(COLUMNS[name] for name in names.split())


_KINDS = (
    Kind(
        name="daily_reports",
        title=N_("Daily reports"),
        meaning=N_("Vessels' daily reports (SSD). A vessel-day may hold several operations."),
        required=_columns("date vessel catch_t"),
        optional=_columns("effort area gear target lat lon depth_m source"),
        key=("date", "vessel"),
        grouped=True,
        year="season",
        source="source",
        amounts=("catch_t",),
        starter="date,vessel,catch_t,effort,area,gear,lat,lon,depth_m",
    ),
    Kind(
        name="hauls",
        title=N_("Survey hauls"),
        meaning=N_("Survey hauls, one row for each haul and stage."),
        required=_columns("year haul swept_area_km2"),
        optional=_columns("catch_kg catch_n survey stratum stage date lat lon depth_m"),
        one_of=("catch_kg", "catch_n"),
        key=("year", "survey", "haul", "stage"),
        source="survey",
        counted="DISTINCT haul",
        amounts=("catch_kg / nullif(swept_area_km2, 0)", "catch_n / nullif(swept_area_km2, 0)"),
        alike=("survey", "stage"),
        starter="year,haul,stratum,swept_area_km2,stage,catch_kg,catch_n,date,lat,lon,depth_m",
    ),
    Kind(
        name="tows",
        title=N_("Survey tows"),
        meaning=N_("Tows or strings of traps, empty ones too. Their catch is in specimens."),
        required=_columns("year haul"),
        optional=_columns("swept_area_km2 effort survey stratum date lat lon depth_m"),
        one_of=("swept_area_km2", "effort"),
        key=("year", "survey", "haul"),
        source="survey",
        starter="year,haul,stratum,swept_area_km2,date,lat,lon,depth_m",
    ),
    Kind(
        name="strata",
        title=N_("Survey strata"),
        meaning=N_("Areas of survey strata. A row with no year or survey applies to all."),
        required=_columns("stratum area_km2"),
        optional=_columns("year survey"),
        key=("year", "survey", "stratum"),
        source="survey",
        starter="stratum,area_km2",
    ),
    Kind(
        name="catches",
        title=N_("Annual catches and TACs"),
        meaning=N_("Annual catch and TAC, by source. A row with only a TAC is not a zero catch."),
        required=_columns("year"),
        optional=_columns("catch_t catch_n tac_t source catch_mid_date"),
        one_of=("catch_t", "catch_n", "tac_t"),
        key=("year", "source"),
        source="source",
        amounts=("catch_t", "catch_n", "tac_t"),
        starter="year,catch_t,catch_n,tac_t",
    ),
    Kind(
        name="indices",
        title=N_("Abundance indices"),
        meaning=N_("Imported abundance indices, one row for each year and series."),
        required=_columns("year series value"),
        optional=_columns("se_log unit survey_mid_date"),
        key=("year", "series"),
        source="series",
        amounts=("value",),
        alike=("series", "unit"),
        starter="year,series,value,se_log,unit",
    ),
    Kind(
        name="specimens",
        title=N_("Measured specimens"),
        meaning=N_("Measured animals, from a survey's tows or, with no haul, from the catch."),
        required=_columns("year"),
        optional=_columns(
            "carapace_width_mm chela_height_mm haul survey date sex length_mm weight_kg shell "
            "sampling_factor"
        ),
        one_of=("carapace_width_mm", "length_mm"),
        key=("year", "survey", "haul"),
        grouped=True,
        source="survey",
        starter="year,haul,sex,carapace_width_mm,chela_height_mm,weight_kg,shell,sampling_factor",
    ),
    Kind(
        name="published",
        title=N_("Published figures"),
        meaning=N_("Estimates made elsewhere, shown beside ours."),
        required=(
            COLUMNS["quantity"],
            replace(COLUMNS["value"], lowest=-math.inf),
            *_columns("unit source"),
        ),
        optional=_columns("year lower upper"),
        key=("year", "quantity", "source"),
        source="source",
        starter="year,quantity,value,lower,upper,unit,source",
    ),
)
KINDS = {kind.name: kind for kind in _KINDS}
