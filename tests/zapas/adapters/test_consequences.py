"""No check can be added without saying what it means for a TAC."""

import ast
from pathlib import Path

import methods
import zapas.adapters
from methods.production.checks import _RHO_CHECKS
from methods.shared.cpue.checks import _REFUSALS
from zapas.adapters.consequences import CONSEQUENCES, NO_CONSEQUENCE
from zapas_core.estimates import REMARKS

FOLDERS = [Path(package.__file__).parent for package in (methods, zapas.adapters)]
NODES = [
    node
    for folder in FOLDERS
    for path in folder.rglob("*.py")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
]


def is_call(node, *functions):
    return isinstance(node, ast.Call) and getattr(node.func, "id", None) in functions


def first_arguments(*functions):
    calls = [node for node in NODES if is_call(node, *functions) and node.args]
    return {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}


def looped_names():
    """Those of `for name, title, ... in (("rhat", ...), ...): Check(name, title, ...)`."""
    return {
        row.elts[0].value
        for loop in NODES
        if isinstance(loop, ast.For) and isinstance(loop.iter, ast.Tuple)
        if any(is_call(n, "Check") and isinstance(n.args[0], ast.Name) for n in ast.walk(loop))
        for row in loop.iter.elts
    }


def test_every_check_has_a_consequence_or_is_said_to_have_none():
    names = first_arguments("Check", "_finding", "remark") | looped_names()
    names |= {name for name, *_ in (*_RHO_CHECKS.values(), *_REFUSALS.values())}
    assert {"gear_mix", "cut_strata", "rhat", "mohn_rho_f_fmsy", "no_empty_hauls"} <= names
    assert names - set(CONSEQUENCES) - NO_CONSEQUENCE == set()
    assert not NO_CONSEQUENCE & set(CONSEQUENCES)


def test_every_remark_is_shown():
    assert first_arguments("remark") <= set(REMARKS)
