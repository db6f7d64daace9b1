import os
import re
import socket
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from garch_core import __version__
from garch_core.cli import COMMANDS, output
from garch_core.cli.app import entry_script
from garch_core.export.display import Table


def test_help_lists_every_command_without_importing_the_library():
    code = (
        "import sys; from garch_core.cli import main; main(['--help']); "
        "print([name for name in ('pandas', 'numba', 'streamlit') if name in sys.modules])"
    )
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert all(f"  {name} " in printed for name in COMMANDS)
    assert printed.endswith("[]\n")


IMPORTED = """
import sys
from garch_core.cli import main
status = main()
print(status, *sys.modules, file=sys.stderr)
"""
SLOW = {"numba", "arch", "statsmodels", "streamlit", "plotly", "yfinance", "distributed", "jinja2"}
SLOW |= {"scipy.stats", "scipy.signal", "rich.progress", "garch_core.data.holdings.loading"}
SLOW |= {"numpy.f2py"}
SLOW_SCIPY = {"scipy.linalg", "scipy.optimize", "scipy.integrate"}


@pytest.mark.parametrize(
    ("words", "also"),
    [
        ("backtest sample:sp500 --start 2014-01-01", {*SLOW_SCIPY, "garch_core.data.files"}),
        pytest.param("forecast sample:sp500", SLOW_SCIPY, marks=pytest.mark.exhaustive),
    ],
)
def test_a_command_imports_no_slow_library_that_it_can_do_without(cli, words, also):
    assert cli(*words.split()).status == 0  # which leaves its kernels in the cache
    command = [sys.executable, "-c", IMPORTED, *words.split()]
    status, *imported = subprocess.run(command, capture_output=True, text=True).stderr.split()
    assert (status, SLOW.union(also).intersection(imported)) == ("0", set())


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(cli, name):
    outcome = cli(name, "--help")
    assert (outcome.status, outcome.out.split()[:3]) == (0, ["Usage:", "garch-var", name])
    assert not re.findall(r"--[\w-]+ <(?:str|int|float|list|path)", outcome.out)


def test_version(cli):
    assert cli("--version").out == f"garch-var {__version__}\n"


@pytest.mark.parametrize(
    ("words", "named"),
    [(["bactest"], "bactest"), (["app", "--port", "x"], "--port"), (["app", "--prot"], "--prot")],
)
def test_a_mistyped_command_gets_one_line_and_status_2(cli, words, named):
    outcome = cli(*words)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert named in outcome.err


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = cli("app", "--port", port)
    assert outcome.status == 2
    assert f"port {port}" in outcome.err


@pytest.mark.skipif(os.name == "nt", reason="Windows starts the server as a child")
def test_the_server_stays_on_this_machine_unless_told_otherwise(cli, monkeypatch):
    started = []
    monkeypatch.setattr("garch_core.cli.app._check_address", lambda host, port: None)
    monkeypatch.setattr(os, "execve", lambda path, words, environment: started.append(set(words)))
    cli("app")
    cli("app", "--host", "0.0.0.0", "--port", 9000)
    assert "--server.address=127.0.0.1" in started[0]
    assert started[1] - started[0] == {
        "--server.address=0.0.0.0",
        "--server.port=9000",
        "--browser.serverAddress=localhost",
    }


def test_the_entry_script_has_its_pages_and_configuration_beside_it():
    folder = entry_script().parent
    assert (folder / "pages").is_dir()
    assert 'address = "127.0.0.1"' in (folder / ".streamlit/config.toml").read_text()


def test_a_users_text_cannot_steer_the_terminal(capsys):
    name = "[bold]x[/bold] :smile: \x1b[2J\n"
    output.line(name)
    output.table(Table.of([name], [[name]]), name)
    printed = capsys.readouterr().out
    assert printed.count(r"[bold]x[/bold] :smile: \x1b[2J\n") == 4
    assert "\x1b" not in printed


def test_json_is_strict_and_keeps_every_digit(capsys):
    days = pd.to_datetime(["2020-01-02", "2020-01-03"]).rename("date")
    output.print_json({"t": pd.DataFrame({"x": [0.1 + 0.2, np.inf]}, days), "n": np.int64(3)})
    assert "".join(capsys.readouterr().out.split()) == (
        '{"t":[{"date":"2020-01-02","x":0.30000000000000004},{"date":"2020-01-03","x":null}],"n":3}'
    )
