"""Small simulated stocks with harvest rules, for the tests of advice and of verification."""

from pathlib import Path

from tests.methods.csa.truth import WEIGHT_KG, simulate
from warehouse.results.advice_store import load_advice
from warehouse.storage.database import Warehouse

TRUTH = simulate("terminal_moult", 1, years=12, sigma=0.1)
MODEL = f"""
mean_weight_kg = {WEIGHT_KG}
data = [{{ kind = "indices", file = "indices.csv" }}, {{ kind = "catches", file = "catches.csv" }}]
[assessments.csa.settings]
structure = "terminal_moult"
stages = ["small", "legal_small", "large"]
replicates = 100
peels = 0
[reference_points]
limit = {{ individuals = 10e6, source = "a decree" }}
target = {{ tonnes = 80000, illustrative = true }}
[advice]
basis = "csa"
hindsight_years = 2
target_rate = {{ value = 0.3, source = "a decree" }}
"""
DEPLETION = """
data = [{ kind = "daily_reports", file = "reports.csv" }]
[assessments.leslie.settings]
step = "day"
"""
SURVEY = """
data = [{ kind = "hauls", file = "hauls.csv" }]
[assessments.survey]
method = "swept_area"
settings.area_km2 = 1000
settings.thresholds.skewness_fail = 0.7
"""
RATE = '[advice]\nbasis = "{}"\ntarget_rate = {{ value = 0.1, source = "custom" }}\n'


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


def run(cli, text, status=0):
    write("crab.toml", 'id = "crab"\n' + text)
    return cli("run", "crab.toml", "--format", "none", status=status)


def current(cli):
    return load_advice(Warehouse(cli.db), "crab")


def codes(advice):
    return [note.code for note in advice.notes]


def load(cli, kind, text):
    write("more.csv", text)
    cli("import", kind, "more.csv", "--stock", "crab")


def write_model(last_year=2011):
    """Surveys and catches from 2000 on."""
    for name, table in (("indices", TRUTH.indices), ("catches", TRUTH.catches)):
        table[table["year"] <= last_year].to_csv(f"{name}.csv", index=False)


def write_seasons():
    """An exact Leslie decline from 1,000 t in 2020, and a catch rate that rises in 2021."""
    rows = [f"2020-09-{day + 1:02},A,{50 * 0.95**day},10" for day in range(8)]
    rows += [f"2021-09-{day + 1:02},A,{20 + day},10" for day in range(8)]
    write("reports.csv", "\n".join(["date,vessel,catch_t,effort", *rows]))


def write_hauls(lopsided_year):
    """Two surveys of 100 t. In one, a single haul holds nearly all of it."""
    rows = [
        f"{year},{haul},0.01,{(39.61 if haul == 0 else 0.01) if year == lopsided_year else even}"
        for year in (2020, 2021)
        for haul, even in enumerate([0.9, 1.1] * 20)
    ]
    write("hauls.csv", "\n".join(["year,haul,swept_area_km2,catch_kg", *rows]))
