"""Fisheries stock assessment, from daily reports and surveys to a TAC report.

In every function, `db` is the warehouse file: by default ZAPAS_DB, or zapas.duckdb. `progress`
is called with what is being done and the share of it that is finished, which may be None.
What cannot be done raises `ZapasError`. The examples run in a folder where `zapas demo` has run.

The names in `__all__` are the whole public Python interface. Every module below this one, and
the packages `methods`, `reports`, `warehouse` and `zapas_core`, are internal and may change in any
release. Keep no file or package of those names beside a script that imports `zapas`.
"""

from zapas import _installation  # noqa: F401
from zapas.api.advising import AdviceResult, advise
from zapas.api.assessing import RunResult, assess, diff, variants
from zapas.api.evaluating import EvaluationResult, evaluate
from zapas.api.keeping import export, sql, undo, verify
from zapas.api.publishing import report, serve
from zapas.api.records import import_records
from zapas.api.scenarios import ScenariosResult, scenarios
from zapas.api.signing import SignResult, sign
from zapas.api.starting import demo, init, run
from zapas.version import VERSION
from zapas_core.errors import ZapasError

__version__ = VERSION
__all__ = [
    "AdviceResult",
    "EvaluationResult",
    "RunResult",
    "ScenariosResult",
    "SignResult",
    "ZapasError",
    "advise",
    "assess",
    "demo",
    "diff",
    "evaluate",
    "export",
    "import_records",
    "init",
    "report",
    "run",
    "scenarios",
    "serve",
    "sign",
    "sql",
    "undo",
    "variants",
    "verify",
]
