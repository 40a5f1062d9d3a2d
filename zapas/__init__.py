"""Fisheries stock assessment, from daily reports and surveys to a TAC report.

In every function, `db` is the warehouse file: by default ZAPAS_DB, or zapas.duckdb. `progress`
is called with what is being done and the share of it that is finished, which may be None.
What cannot be done raises `ZapasError`.

The names in `__all__` are the whole public Python interface. Every module below this one, and
the packages `methods`, `reports` and `warehouse`, are internal and may change in any release.
"""

from zapas.api.advising import AdviceResult, advise
from zapas.api.assessing import RunResult, assess, run
from zapas.api.keeping import export, undo
from zapas.api.querying import sql
from zapas.api.records import import_records
from zapas.api.reporting import report
from zapas.api.scenarios import ScenariosResult, scenarios
from zapas.api.serving import serve
from zapas.api.starting import demo, init
from zapas.api.variants import variants
from zapas.api.verifying import verify
from zapas.version import VERSION
from zapas_core.errors import ZapasError

__version__ = VERSION
__all__ = [
    "AdviceResult",
    "RunResult",
    "ScenariosResult",
    "ZapasError",
    "advise",
    "assess",
    "demo",
    "export",
    "import_records",
    "init",
    "report",
    "run",
    "scenarios",
    "serve",
    "sql",
    "undo",
    "variants",
    "verify",
]
