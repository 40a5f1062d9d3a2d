"""Find wording that has no Russian. `python -m tests.wording [FILE...]` prints it as PO entries."""

import json
import string
import sys
from pathlib import Path

from babel.messages.extract import extract_from_file

from reports.language import catalogue

ROOT = Path(__file__).parents[1]
KEYWORDS = {"_": None, "N_": None, "ngettext": (1, 2), "pgettext": ((1, "c"), 2)}


def sources():
    for package in ("methods", "reports", "warehouse", "zapas"):
        yield from sorted((ROOT / package).rglob("*.py"))
    yield from sorted((ROOT / "reports" / "templates").rglob("*.html"))


def messages(paths):
    """Each (context, English forms, file) in the given source files."""
    for path in paths:
        method = "python" if path.suffix == ".py" else "jinja2.ext:babel_extract"
        for _line, message, _comments, context in extract_from_file(method, path, KEYWORDS):
            yield context or "", (message,) if isinstance(message, str) else message, path


def untranslated(paths):
    russian = catalogue("ru")
    found = {(context, forms) for context, forms, _path in messages(paths)}
    return sorted(
        (context, forms)
        for context, forms in found
        if len(russian.get((context, forms[0]), ())) < 2 * len(forms) - 1
    )


def placeholders(text):
    return {name for _text, name, _format, _conversion in string.Formatter().parse(text) if name}


def main():
    for context, forms in untranslated([Path(name) for name in sys.argv[1:]] or sources()):
        quoted = [json.dumps(text, ensure_ascii=False) for text in forms]
        if context:
            print(f'msgctxt "{context}"')
        print(f"msgid {quoted[0]}")
        if len(forms) == 1:
            print('msgstr ""\n')
        else:
            print(f'msgid_plural {quoted[1]}\nmsgstr[0] ""\nmsgstr[1] ""\nmsgstr[2] ""\n')


if __name__ == "__main__":
    main()
