"""The one path by which files become records.

reading -> headers -> staging -> comparing -> storing, run by `importer`. From staging on, each
step is SQL over all of the rows at once.
"""

from warehouse.importing.importer import import_file, import_files, is_imported
from warehouse.importing.kinds import OptionError
from warehouse.importing.options import ImportOptions
from warehouse.importing.results import ImportResult

__all__ = [
    "ImportOptions",
    "ImportResult",
    "OptionError",
    "import_file",
    "import_files",
    "is_imported",
]
