"""The one path by which files become records, run by `importer`.

`opening` finds the table in a file of any of the `formats`. `columns` says what its header names.
`rows` reads each row by way of `values`, and stages it. `loading` sets the staged rows against the
warehouse and stores the new ones. Only `context` and `loading` touch the warehouse.
"""

from warehouse.importing.importer import import_files, preview_file, standing_imports
from warehouse.importing.opening import SUFFIXES
from warehouse.importing.options import ImportOptions
from warehouse.importing.refusals import OptionError, RefusalError
from warehouse.importing.results import ImportResult, Preview

__all__ = [
    "SUFFIXES",
    "ImportOptions",
    "ImportResult",
    "OptionError",
    "Preview",
    "RefusalError",
    "import_files",
    "preview_file",
    "standing_imports",
]
