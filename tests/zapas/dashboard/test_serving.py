"""Starting and stopping the dashboard, and who counts as being on this machine."""

import signal
import socket
import sys
import tomllib
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.browser.driving import serving
from warehouse.importing.formats.tables import UPLOAD_BYTES
from zapas.dashboard import network, server

ROOT = Path(__file__).parents[3]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_server_answers_then_stops_cleanly_and_leaves_no_file(tmp_path, capfd, stop):
    with serving(tmp_path / "zapas.duckdb") as running:
        with build_opener(ProxyHandler({})).open(running.address) as response:
            assert response.status == 200
        running.process.stdout.close()
        running.process.send_signal(stop)
        assert running.process.wait(30) == 0
    assert "Traceback" not in capfd.readouterr().err
    assert not list(tmp_path.iterdir())


def test_taken_port_is_named_with_the_remedy(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        call = cli("serve", "--port", port, status=1)
    assert f"Port {port} on 127.0.0.1 is already in use" in call.err
    assert "--port" in call.err


def test_with_no_port_asked_for_a_taken_one_is_passed_over(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        with socket.create_server(("127.0.0.1", 0)) as freed:
            ports = [taken.getsockname()[1], freed.getsockname()[1]]
        monkeypatch.setattr(server, "USUAL_PORTS", ports)
        assert server.choose_port("127.0.0.1", None) == ports[1]


@pytest.mark.parametrize("option", [("--port", 0), ("--port", 70000), ("--host", "")])
def test_impossible_port_or_host_is_a_wrong_call(cli, option):
    assert option[0] in cli("serve", *option, status=2).err


def test_a_clone_and_the_command_have_the_same_private_settings():
    clone, packaged = (
        tomllib.loads(path.read_text(encoding="utf-8"))
        for path in (ROOT / ".streamlit" / "config.toml", server.ASSETS / "streamlit.toml")
    )
    assert clone == packaged
    assert network.is_loopback(clone["server"]["address"])
    assert clone["browser"]["gatherUsageStats"] is False
    assert clone["server"]["maxUploadSize"] * 2**20 >= UPLOAD_BYTES
    assert clone["server"]["showEmailPrompt"] is False


def test_streamlit_is_kept_from_looking_up_this_machines_address(monkeypatch):
    from streamlit import net_util
    from streamlit.web.server.server_util import is_url_from_allowed_origins

    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, lambda: pytest.fail("an address was looked up"))
    network.forbid_address_lookups()
    assert not is_url_from_allowed_origins("http://elsewhere.example")


@pytest.mark.parametrize(
    ("listening_on", "headers", "shared"),
    [
        ("127.0.0.1", {"Host": "127.0.0.1:8501"}, False),
        ("localhost", {"Host": "localhost:8501"}, False),
        ("::1", {"Host": "[::1]:8501"}, False),
        (None, {"Host": "localhost"}, True),
        ("", {"Host": "localhost"}, True),
        ("0.0.0.0", {"Host": "localhost"}, True),
        ("192.0.2.7", {"Host": "localhost"}, True),
        ("127.0.0.1", {"Host": "zapas.example"}, True),
        ("127.0.0.1", {"Host": "[broken"}, True),
        ("127.0.0.1", {"Host": "localhost", "X-Forwarded-For": "192.0.2.7"}, True),
    ],
)
def test_only_a_direct_visit_on_loopback_is_an_analysts(listening_on, headers, shared):
    assert network.is_shared(listening_on, headers) is shared
