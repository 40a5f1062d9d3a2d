"""The one path by which files become records, run by `importer`.

`reading` opens a table and finds its header, and `matching` gives its `layout`. `staging`
passes over it twice: a `survey` settles its conventions, and `sorting` parses its rows. In the
warehouse, `judging` and `comparing` give each row its fate, and `storing` keeps the new ones.
"""

from warehouse.importing.importer import import_files, is_imported, preview_file
from warehouse.importing.options import ImportOptions
from warehouse.importing.preview import Preview
from warehouse.importing.reading import SUFFIXES
from warehouse.importing.refusals import OptionError, RefusalError
from warehouse.importing.results import ImportResult

__all__ = [
    "SUFFIXES",
    "ImportOptions",
    "ImportResult",
    "OptionError",
    "Preview",
    "RefusalError",
    "import_files",
    "is_imported",
    "preview_file",
]
