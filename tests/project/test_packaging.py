import os
import shutil
import subprocess
import sys

import pytest

from conftest import ROOT


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_parses_outside_the_checkout(tmp_path, route):
    source, target = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    if route == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
        [package] = (source / "dist").glob("*.whl")
    else:
        identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for command in (("init",), ("add", "."), (*identity, "commit", "-m", "A copy")):
            run("git", *command, cwd=source)
        package = f"git+{source.as_uri()}"
    offline = ("--no-index", "--no-deps", "--no-build-isolation")
    run(sys.executable, "-m", "pip", "install", *offline, "--target", target, package)
    shutil.rmtree(source)
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(target)}}
    command = target / "bin" / "horngram"
    assert str(target) in run(command, "grammars", "--format", "json", **options)
    assert "accepted" in run(command, "parse", "copy", "a b a b", **options)
