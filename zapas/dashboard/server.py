"""Starting Streamlit's server with our settings, whatever the user's own Streamlit files say."""

import asyncio
import errno
import io
import os
import signal
import socket
import subprocess
import sys
import threading
import tomllib
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any, TextIO

from reports.common.language import spoken
from zapas.dashboard.network import forbid_address_lookups, is_loopback
from zapas_core.errors import CallError, ZapasError
from zapas_core.messages import Control, English

ASSETS = Path(__file__).with_name("assets")
USUAL_PORTS = range(8501, 8601)
_WILDCARDS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def run_server(db: Path, host: str, port: int | None, *, open_browser: bool) -> None:
    """Serve until Ctrl-C or SIGTERM."""
    port = choose_port(host, port)
    if not _may_own_process():
        _serve_in_child(db, host, port, open_browser)
        return

    from streamlit.web import bootstrap

    forbid_address_lookups()
    options = streamlit_options() | {
        "server.address": host,
        "server.port": port,
        "server.baseUrlPath": "",
        "server.enableCORS": True,
        "server.enableXsrfProtection": True,
        "global.developmentMode": False,
        "logger.hideWelcomeMessage": True,
        "logger.level": "warning",
    }
    bootstrap.load_config_options(options)
    announce = partial(_announce, db, host, port, open_browser, sys.stdout)
    # Streamlit prints before it stops, and so would never stop once its output pipe had closed.
    with _once_listening(announce), redirect_stdout(io.StringIO()):
        bootstrap.run(str(ASSETS / "app.py"), False, [str(db)], options)


def streamlit_options() -> dict[str, Any]:
    """Our settings, under the names that Streamlit's flags have."""
    sections = tomllib.loads((ASSETS / "streamlit.toml").read_text(encoding="utf-8"))
    return {
        f"{section}.{key}": value
        for section, values in sections.items()
        for key, value in values.items()
    }


def choose_port(host: str, port: int | None) -> int:
    """The port that was asked for, if it is free; with none asked for, the first free one."""
    if not host.strip():
        raise CallError(
            "{flag} is empty. Leave it out, or give 0.0.0.0 to share the dashboard.",
            flag=Control("host"),
        )
    if port is not None and not 1 <= port <= 65535:
        raise CallError(
            "There is no port {port}. Give {flag} a number from 1 to 65535.",
            port=port,
            flag=Control("port"),
        )
    for candidate in USUAL_PORTS if port is None else [port]:
        if _is_free(host, candidate):
            return candidate
    raise ZapasError(
        "Port {port} on {host} is already in use, perhaps by another dashboard. Stop that "
        "program, or choose another port with {flag}.",
        port=port or USUAL_PORTS[0],
        host=host,
        flag=Control("port"),
    )


def _is_free(host: str, port: int) -> bool:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.socket(family) as probe:
            # On Windows this option would let two servers take one port.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name != "nt")
            probe.bind((host, port))
    except (OSError, TypeError) as error:
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE or (code == errno.EACCES and os.name == "nt"):
            return False
        raise ZapasError(
            "The dashboard cannot listen on {host}, port {port}: {error}. Give {host_flag} an "
            "address of this machine, such as 127.0.0.1, and {port_flag} a number above 1023.",
            host=host,
            port=port,
            error=English(error),
            host_flag=Control("host"),
            port_flag=Control("port"),
        ) from None
    return True


def _may_own_process() -> bool:
    """Streamlit needs the main thread and its event loop, which a notebook keeps for itself."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return threading.current_thread() is threading.main_thread()
    return False


def _serve_in_child(db: Path, host: str, port: int, open_browser: bool) -> None:
    command = [sys.executable, "-m", "zapas", "serve", f"--db={db}", f"--host={host}"]
    command += [f"--port={port}", *(["--open"] if open_browser else [])]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    ) as child:
        try:
            for line in child.stdout or ():
                print(line, end="", flush=True)
        except KeyboardInterrupt:
            return
        finally:
            child.terminate()


@contextmanager
def _once_listening(action: Callable[[], None]) -> Iterator[None]:
    """Act when Streamlit takes over the signals, the last step of its start; restore them after."""
    handlers = {number: signal.getsignal(number) for number in (signal.SIGTERM, signal.SIGINT)}
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(0.05):
            if signal.getsignal(signal.SIGTERM) is not handlers[signal.SIGTERM]:
                action()
                return

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        ended.set()
        for number, handler in handlers.items():
            signal.signal(number, handler)


# Not wording: this speaks to the terminal, which is in English.
def _announce(db: Path, host: str, port: int, open_browser: bool, out: TextIO) -> None:
    _ = spoken()
    local = _WILDCARDS.get(host, host)
    address = f"http://[{local}]:{port}" if ":" in local else f"http://{local}:{port}"
    if not is_loopback(host):
        name = socket.gethostname() if host in _WILDCARDS else host
        said = _(
            "Shared with all who can reach {name} on port {port}, with no password: managers' "
            "pages only, with no vessel names or single records.",
            name=name,
            port=port,
        )
        print(said, file=sys.stderr)
    said = _("The dashboard of {db} is at {address} (Ctrl-C stops it)", db=db, address=address)
    print(said, file=out, flush=True)
    if open_browser:
        webbrowser.open(address)
