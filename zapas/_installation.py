"""Stop with a plain message where a user's own module hides one of our packages."""

from importlib.util import find_spec
from pathlib import Path

_HOME = Path(__file__).resolve().parents[1]

for _name in ("methods", "reports", "warehouse", "zapas_core"):
    _origin = getattr(find_spec(_name), "origin", None)
    if _origin and Path(_origin).resolve() != (_HOME / _name / "__init__.py").resolve():
        _found = Path(_origin).parent if Path(_origin).stem == "__init__" else _origin
        raise ImportError(
            f'{_found} hides "{_name}", which is a part of Zapas. Give it another name, such as '
            f'"my_{_name}", or move it out of the folder of the script that imports zapas.'
        )
