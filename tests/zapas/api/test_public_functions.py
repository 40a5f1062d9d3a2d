"""What a script's author meets: the docstrings, and `import zapas` itself."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import zapas
from zapas.demo_basin import write_basin

FUNCTIONS = [name for name in zapas.__all__ if inspect.isfunction(getattr(zapas, name))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_gives_every_parameter_and_an_example_that_works(
    name, demo_db, tmp_path, monkeypatch
):
    function = getattr(zapas, name)
    text = inspect.getdoc(function)
    described = re.findall(r"(?m)^    (\w+): ", text.partition("Example:")[0])
    assert described == list(inspect.signature(function).parameters)

    monkeypatch.chdir(tmp_path)
    shutil.copy(demo_db, "zapas.duckdb")
    if "zapas-demo" in text:
        write_basin(Path("zapas-demo"))
    served = []
    monkeypatch.setattr("zapas.dashboard.server.run_server", lambda *at, **_: served.append(at))
    example = doctest.DocTestParser().get_doctest(text, {"zapas": zapas}, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 0) == (0, True)
    assert [at[1:] for at in served] == [("127.0.0.1", 8600)] * (name == "serve")


@pytest.mark.parametrize(("own", "stops"), [("reports.py", True), ("reports/2024.docx", False)])
def test_a_module_that_hides_one_of_ours_is_named(tmp_path, own, stops):
    (tmp_path / own).parent.mkdir(exist_ok=True)
    (tmp_path / own).touch()
    (tmp_path / "script.py").write_text("import zapas", encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": str(Path(zapas.__file__).parents[1])}
    ended = subprocess.run(
        [sys.executable, tmp_path / "script.py"], env=environment, capture_output=True, text=True
    )
    assert bool(ended.returncode) == stops
    assert ('reports.py hides "reports", which is a part of Zapas' in ended.stderr) == stops
