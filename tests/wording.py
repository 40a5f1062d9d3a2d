"""Find wording that has no Russian, and prose that is not marked as wording.

`python -m tests.wording [FILE_OR_FOLDER...]` prints the first as PO entries, and lists the second.
"""

import ast
import json
import re
import string
import sys
from functools import cache
from pathlib import Path

from babel.messages.extract import extract_from_file

from reports.common.language import catalogue
from zapas.cli import COMMANDS
from zapas.cli.usage import paragraphs

ROOT = Path(__file__).parents[1]
PACKAGES = ("methods", "reports", "warehouse", "zapas", "zapas_core")
# For each call that marks wording: the argument that holds its context, and those with its forms.
MARKERS = {
    "_": (None, (0,)),
    "N_": (None, (0,)),
    "counted": (None, (0, 1)),
    "ngettext": (None, (0, 1)),
    "pgettext": (0, (1,)),
}
# Arguments that are wording as they stand: a setting's description and an option's help.
MARKED_KEYWORDS = ("description", "help")
# These speak to programmers.
INTERNAL_ERRORS = ("RuntimeError", "KeyError", "TypeError", "AssertionError", "ImportError")
_SQL = re.compile(r"\b(SELECT|FROM|WHERE|INSERT|UPDATE|DELETE|CREATE|JOIN|COPY|AS|AND|OR|NULL)\b")
_SMALL_WORD = re.compile(
    r"(?<![\w\"'.=-])(an?|the|is|are|was|has|have|not|no|of|to|in|and|or|for|with|it|be|by)(?= )",
    re.IGNORECASE,
)


def sources(places=None):
    for place in map(Path, places or [ROOT / name for name in PACKAGES]):
        yield from sorted(place.rglob("*.py")) if place.is_dir() else [place]
    if not places:
        yield from sorted((ROOT / "reports").rglob("*.html"))


@cache
def _tree(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def _name(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", "")


def _is_text(node):
    return isinstance(getattr(node, "value", None), str)


def _marked(path):
    """The context and the forms that each marking call holds, as nodes. Our errors mark theirs."""
    for call in ast.walk(_tree(path)):
        if isinstance(call, ast.keyword) and call.arg in MARKED_KEYWORDS and _is_text(call.value):
            yield None, [call.value]
        elif isinstance(call, ast.Call):
            name = _name(call)
            ours = name.endswith("Error") and name not in (*INTERNAL_ERRORS, "ValueError")
            context, places = MARKERS.get("N_" if ours else name, (None, ()))
            forms = [call.args[at] for at in places if at < len(call.args)]
            if forms and all(map(_is_text, forms)):
                yield None if context is None else call.args[context], forms


def _command_help(path):
    """The docstring of a command is its help."""
    commands = (*COMMANDS.values(), "_before_any_command") if path.parent.name == "cli" else ()
    for node in _tree(path).body:
        if isinstance(node, ast.FunctionDef) and node.name in commands:
            yield from paragraphs(ast.get_docstring(node))


def messages(paths):
    """Each (context, English forms, file) in the given source files."""
    for path in paths:
        if path.suffix == ".py":
            for context, forms in _marked(path):
                yield getattr(context, "value", ""), tuple(each.value for each in forms), path
            yield from (("", (text,), path) for text in _command_help(path))
            continue
        for _line, message, _notes, context in extract_from_file("jinja2.ext:babel_extract", path):
            yield context or "", (message,) if isinstance(message, str) else message, path


def untranslated(paths):
    russian = catalogue("ru")
    found = {(context, forms) for context, forms, _path in messages(paths)}
    return sorted(
        (context, forms)
        for context, forms in found
        if len(russian.get((context, forms[0]), ())) < 2 * len(forms) - 1
    )


def unmarked(paths):
    """Each text that reads as English, and that no edge could translate."""
    for path in paths:
        if path.suffix != ".py":
            continue
        excused = {form for _context, forms in _marked(path) for form in forms}
        lines = path.read_text(encoding="utf-8").splitlines()
        for node in ast.walk(_tree(path)):
            if node in excused or _is_not_for_users(node, lines):
                excused.update(ast.iter_child_nodes(node))
            elif isinstance(node, ast.JoinedStr | ast.Constant):
                excused.update(e for e in getattr(node, "values", ()) if type(e) is ast.Constant)
                if _is_prose(text := _text_of(node)):
                    yield f"{path}:{node.lineno}: {text[:70]!r}"


def _is_not_for_users(node, lines):
    """A docstring, an internal fault, or a statement under `# Not wording: WHY`."""
    if isinstance(node, ast.stmt) and lines[node.lineno - 2].strip().startswith("# Not wording:"):
        return True
    if isinstance(node, ast.Expr):
        return isinstance(node.value, ast.Constant)
    return isinstance(node, ast.Call) and _name(node) in INTERNAL_ERRORS


def _text_of(node):
    parts = [getattr(part, "value", "") for part in getattr(node, "values", [node])]
    return "".join(part if isinstance(part, str) else "X" for part in parts)


def _is_prose(text):
    words = re.findall(r"(?<![\w.])[A-Za-z][a-z]*(?![\w(])", text)
    return len(words) >= 3 and bool(_SMALL_WORD.search(text)) and not _SQL.search(text)


def english_in(output):
    """Lines of Russian output with English words side by side, outside commands and quotes."""
    code = re.compile(r'`.*?`|«.*?»|".*?"|zapas [a-z]+|\bln\b')
    words = re.compile(r"(?<![\w.=-])[A-Za-z][a-z]+ (an? )?[a-z]{2,}(?![\w=-])")
    return [line for line in output.splitlines() if words.search(code.sub("_", line))]


def placeholders(text):
    names = (name for _text, name, _format, _conversion in string.Formatter().parse(text))
    return {name for name in names if name and not name.startswith(" ")}


def main():
    paths = list(sources(sys.argv[1:]))
    for context, forms in untranslated(paths):
        quoted = [json.dumps(text, ensure_ascii=False) for text in forms]
        if context:
            print(f'msgctxt "{context}"')
        print(f"msgid {quoted[0]}")
        if len(forms) == 1:
            print('msgstr ""\n')
        else:
            print(f'msgid_plural {quoted[1]}\nmsgstr[0] ""\nmsgstr[1] ""\nmsgstr[2] ""\n')
    for found in unmarked(paths):
        print(f"# Not marked: {found}")


if __name__ == "__main__":
    main()
