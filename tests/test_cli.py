"""What all commands share: help, options, exit codes, and output that survives any terminal."""

import os
import pty
import re
import resource
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from formulas import json_value
from trains import coupled_sets

import symgear
from symgear.base import storage
from symgear.cli.app import app

SYMGEAR = [sys.executable, "-m", "symgear"]
COMMANDS = typer.main.get_command(app).commands
BUILTINS = [builtin.name for builtin in symgear.builtins()]


def run(*arguments, env=(), **options):
    return subprocess.run([*SYMGEAR, *arguments], capture_output=True, env=os.environ | dict(env), **options)


def test_the_main_job(cli):
    outcome = cli("derive", "zf-8hp70")
    assert (outcome.code, outcome.err) == (0, "")
    assert len(re.findall(r"^State \w: drive\n  i +=.*\n  mu +=", outcome.out, re.MULTILINE)) == 9
    assert re.search(r"^1 +A B C +drive +4\.69565 +108/23 ", outcome.out, re.MULTILINE)


@pytest.mark.parametrize("name", BUILTINS)
def test_every_builtin_prints_in_full(cli, name):
    assert "Torque equations" in cli("derive", name, "--all", "--equations").out
    data = cli("derive", name, "--all", "--json").json
    for state in data["states"].values():
        for quantity in filter(None, (*state["speeds"].values(), *state["torques"].values())):
            for share in quantity.get("per", {}).values():
                if share["exact"] is not None and None not in share["w"].values():
                    assert float(json_value(data, share)) == share["value"]


def test_shared_options(cli):
    options = ["--input", "ring", "--hold", "sun", "--set", "zs_A=21", "--set", "eta_A_ba=90 %"]
    state = cli("derive", "minus", *options, "--json").json["states"]["default"]
    assert (state["ratio"]["exact"], state["efficiency"]["exact"]) == ("3/2", "29/30")
    point = cli("solve", "minus", *options, "--speed", "ring=300", "--torque", "ring=10", "--json").json
    assert point["torques"] == {"ring": 10, "carrier": -14.5, "sun": 4.5, "housing": 0}
    assert list(cli("derive", "simpson", "--state", "R", "--json").json["states"]) == ["R"]


@pytest.mark.parametrize(
    "name",
    [name for name, command in COMMANDS.items() if command.params and command.params[0].name == "file"],
)
def test_commands_on_a_gearbox_share_their_options(name):
    flags = {flag for parameter in COMMANDS[name].params for flag in parameter.opts}
    # Load sharing is the same whichever shaft drives, and a sheet has formats of its own.
    expected = {"--set"} | ({"--input", "--output", "--hold"} if name != "load-sharing" else set())
    assert flags >= expected | ({"--json"} if name != "sheet" else set())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("derive wolfram", "Did you mean 'wolfrom'"),
        ("derive .", "no file or built-in"),
        ("derive simpson --state 9", "no state '9'"),
        ("derive simpson --hold sun", "Did you mean 'suns'"),
        ("derive simpson --set zs", "Write it as --set"),
        ("derive simpson --set zz=3", "no symbol 'zz'"),
        ("derive simpson --set eta_0=98", "Write 0.98 for 98 %"),
        ("derive simpson --set zs=0", "zero teeth"),
        ("derive simpson --input out", "the same shaft"),
        ("solve wolfrom --speed in=1 --speed in=2", "two values"),
        ("solve wolfrom --speed in=1,500 --torque in=1", "ambiguous"),
        ("new x --from nothing", "no built-in gearbox"),
    ],
)
def test_bad_arguments(cli, arguments, message):
    outcome = cli(*arguments.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_that_runs(cli, tool, name):
    text = cli(name, "--help").out
    example = re.search(rf"Examples?:\n +symgear ({name}.*)", text)[1].split(" > ")[0]
    if ".pdf" in example:
        tool("pdflatex")
    assert cli(*shlex.split(example)).code in (0, 1)


def test_version_and_completion(cli):
    assert cli("--version").out == f"symgear {symgear.__version__}\n"
    words = {"_SYMGEAR_COMPLETE": "complete_bash", "COMP_WORDS": "symgear derive zf", "COMP_CWORD": "2"}
    assert run(env=words, text=True).stdout.split() == ["zf-8hp70"]


@pytest.mark.parametrize("arguments", [["--help"], ["list"], ["derive", "--help"]])
def test_quick_commands_import_nothing_heavy(arguments):
    imported = run(*arguments, env={"PYTHONPROFILEIMPORTTIME": "1"}, text=True).stderr
    assert "typer" in imported
    assert not re.search(r"\| +(sympy|networkx|numpy|matplotlib|lark|jinja2)$", imported, re.MULTILINE)


def test_new_never_overwrites(cli):
    assert cli("new", "mine").code == 0
    assert cli("derive", "mine.toml", "--json").json["states"]["low"]["ratio"]["exact"] == "-10"
    Path("mine.toml").write_text("precious")
    assert (cli("new", "mine").code, Path("mine.toml").read_text()) == (2, "precious")


def test_a_failed_write_leaves_the_old_files(tmp_path, monkeypatch):
    (tmp_path / "old").write_text("old")
    with pytest.raises(symgear.SymgearError, match="cannot write"):
        storage.write_files({tmp_path / "old": "new", tmp_path / "old" / "below": "new"})

    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(storage.shutil, "copymode", interrupted)
    with pytest.raises(KeyboardInterrupt):
        storage.write_files({tmp_path / "old": "new"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old": "old"}


@pytest.fixture
def awkward(tmp_path):
    text = (
        symgear.dumps(symgear.load("simpson"))
        .replace('"in"', '"[red]Ü→\\u001b[2J"')
        .replace("tie-up", '"[/η]"')
    )
    (tmp_path / "g.toml").write_text(text, encoding="utf-8")
    return str(tmp_path / "g.toml")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_any_terminal_encoding(awkward, encoding):
    done = run("derive", awkward, "--all", env={"PYTHONIOENCODING": encoding})
    assert done.returncode == 0
    assert b"[red]" in done.stdout
    assert b"\x1b" not in done.stdout


def on_a_terminal(*arguments, env, interrupt_at=None):
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [*SYMGEAR, *arguments], stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"} | env
    )
    os.close(theirs)
    output = b""
    while True:
        try:
            piece = os.read(ours, 4096)
        except OSError:
            break
        if not piece:
            break
        output += piece
        if interrupt_at and interrupt_at in output:
            process.send_signal(signal.SIGINT)
            interrupt_at = None
    os.close(ours)
    return process.wait(), output.decode()


def test_a_narrow_window_without_colour():
    code, output = on_a_terminal("derive", "zf-8hp70", env={"COLUMNS": "40", "NO_COLOR": "1"})
    output = output[output.index("ZF 8HP70") :]
    assert code == 0
    assert "\x1b" not in output
    assert max(map(len, output.splitlines())) <= 40
    assert "108/23" in output


def test_long_work_shows_progress_and_stops_on_ctrl_c(tmp_path):
    symgear.save(coupled_sets(200), tmp_path / "g.toml")
    code, output = on_a_terminal(
        "derive", str(tmp_path / "g.toml"), "--all", env={}, interrupt_at=b"Deriving state"
    )
    assert code == 130
    assert "Traceback" not in output


def test_a_closed_pipe():
    process = subprocess.Popen(
        [*SYMGEAR, "derive", "zf-8hp70", "--all"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    process.stdout.close()
    assert process.stderr.read() == b""
    process.wait()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces these caps")
def test_refusals_fit_under_a_cap_on_memory_and_time(tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (500_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (20,) * 2)

    many = "[sets]\n" + "".join(f'{k} = {{ shafts = ["s{k}", "s{k + 1}"], i0 = 2 }}\n' for k in range(15_000))
    (tmp_path / "many.toml").write_text(many)
    for file, message in (
        (tmp_path / "many.toml", "the limit is 500"),
        ("/dev/zero", "at most 1000000 bytes"),
    ):
        done = run("derive", str(file), preexec_fn=cap, text=True)
        assert (done.returncode, message in done.stderr) == (2, True)
