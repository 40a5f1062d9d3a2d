"""Reading reports back from the files that users get."""

import html
import io
import re

import docx
from docx.oxml.ns import qn
from pypdf import PdfReader

FORMATS = ("html", "pdf", "docx")
AWKWARD = '<b>A&B</b> #read("x") {{7*7}} $x$ // _a_ \\ @b ]'


def squeezed(text):
    return " ".join(text.split())


def html_text(content):
    body = content.decode("utf-8").partition("<body>")[2]
    body = re.sub(r"</?(?:span|a|strong|em)\b[^>]*>", "", body)
    return squeezed(html.unescape(re.sub(r"<[^>]+>", " ", body)))


def pdf_pages(content):
    return [squeezed(page.extract_text()) for page in PdfReader(io.BytesIO(content)).pages]


def word(content):
    return docx.Document(io.BytesIO(content))


def word_text(content):
    paragraphs = word(content).element.body.iter(qn("w:p"))
    return squeezed(" ".join("".join(t.text for t in p.iter(qn("w:t"))) for p in paragraphs))


def text_of(content, file_format):
    if file_format == "pdf":
        return " ".join(pdf_pages(content))
    return html_text(content) if file_format == "html" else word_text(content)


def has_blanks(text):
    return re.search(r"\b(nan|NaN|None|NaT|null|undefined)\b|<NA>", text)
