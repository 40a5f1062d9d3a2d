"""The one path by which files become records.

reading -> headers -> staging -> comparing -> storing, run by `importer`. From staging on, each
step is SQL over all of the rows at once.
"""

from warehouse.importing.importer import import_file, import_files, is_imported, preview_file
from warehouse.importing.options import ImportOptions
from warehouse.importing.preview import Preview
from warehouse.importing.refusals import OptionError, RefusalError
from warehouse.importing.results import ImportResult

__all__ = [
    "ImportOptions",
    "ImportResult",
    "OptionError",
    "Preview",
    "RefusalError",
    "import_file",
    "import_files",
    "is_imported",
    "preview_file",
]
