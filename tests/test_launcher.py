import importlib.util
import os
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux needs system libraries")


@pytest.fixture
def launch(monkeypatch):
    """The launcher on a Debian that lacks one library. `launch.commands` lists what it would have run."""
    spec = importlib.util.spec_from_file_location("launch", Path(__file__).parents[1] / "packaging" / "launch.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.commands, missing = [], ["libxcb-cursor.so.0"]

    def succeeds(*command, quiet=False):
        module.commands.append(" ".join(map(str, command)))
        if command[0] == "sh":
            missing.clear()
        return command[0] != "sudo"

    monkeypatch.setattr(module, "succeeds", succeeds)
    monkeypatch.setattr(module, "missing_libraries", lambda: list(missing))
    monkeypatch.setattr(module.shutil, "which", lambda name: name == "apt-get")
    return module


def test_root_installs_the_missing_libraries(launch, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    launch.prepare_qt()
    assert "apt-get install -y libxcb-cursor0" in launch.commands[0]


def test_anyone_else_gets_the_one_command(launch, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    with pytest.raises(SystemExit, match=r"sudo sh -c '.*apt-get install -y libxcb-cursor0"):
        launch.prepare_qt()
    assert launch.commands == ["sudo -n true"]


def test_packages_are_installed_again_only_when_the_requirements_change(launch, monkeypatch, tmp_path):
    pins = tmp_path / "constraints.txt"
    pins.write_text("a==1")
    for name, path in {"VENV": tmp_path, "PYTHON": Path(sys.executable), "CONSTRAINTS": pins}.items():
        monkeypatch.setattr(launch, name, path)

    def installs(extras):
        launch.commands.clear()
        launch.prepare_environment(extras)
        return any("pip install" in command for command in launch.commands)

    assert [installs(extras) for extras in ([], [], ["test"], ["test"], [])] == [True, False, True, False, False]
    pins.write_text("a==2")
    assert installs([])
