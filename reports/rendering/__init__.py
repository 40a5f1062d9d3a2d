"""From a document to the bytes of a file. Every format starts as the same HTML."""

from collections.abc import Callable

from reports.common.document import Document
from reports.rendering.html import as_html
from reports.rendering.pdf import as_pdf
from reports.rendering.word import as_word

WRITERS: dict[str, Callable[[Document], bytes]] = {"html": as_html, "pdf": as_pdf, "docx": as_word}
