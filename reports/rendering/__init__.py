"""From a document to the bytes of a file. Every format starts as the same HTML."""

from collections.abc import Callable

from reports.document import Document
from reports.rendering.html import as_html
from reports.rendering.pdf import as_pdf

WRITERS: dict[str, Callable[[Document], bytes]] = {"html": as_html, "pdf": as_pdf}
