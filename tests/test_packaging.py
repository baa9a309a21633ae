"""The wheel and a git URL install, and run away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = {"ckc": "ckc", "heuristics": "ckc/heuristics", "instances": "ckc/instances", "models": "ckc/models"}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def pip(*arguments):
    run(sys.executable, "-m", "pip", *arguments, "-q", "--no-deps", "--no-index", "--no-build-isolation")


@pytest.fixture
def source(tmp_path):
    copy = tmp_path / "source"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, copy)
    return copy


def test_the_wheel_holds_every_file_under_one_name(source, tmp_path):
    expected = {
        f"{installed}/{file.relative_to(source / folder).as_posix()}"
        for folder, installed in FOLDERS.items()
        for file in (source / folder).rglob("*")
        if file.is_file()
    }
    pip("wheel", source, "-w", tmp_path)
    names = zipfile.ZipFile(next(tmp_path.glob("ckc-*.whl"))).namelist()
    assert {name for name in names if ".dist-info/" not in name} == expected


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_a_git_url_installs_and_runs_beside_a_users_own_models_file(source, tmp_path):
    git = ["git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], ["commit", "-m", "Test"]):
        run(*git, *arguments)
    site, project = tmp_path / "site", tmp_path / "project"
    pip("install", f"git+{source.as_uri()}", "--target", site)
    project.mkdir()
    for name in ("models", "heuristics", "instances"):
        (project / f"{name}.py").write_text("raise RuntimeError('the file of the user was imported')")
    program = (
        "import ckc, ckc.models.calls as calls; print(calls.__file__);"
        "problem = ckc.Problem.from_points([[0, 0], [3, 4]], k=1);"
        "print(ckc.solve_exact(problem, 'f2', warm_start=False).radius)"
    )
    output = run(sys.executable, "-c", program, cwd=project, env=os.environ | {"PYTHONPATH": str(site)})
    assert output.splitlines() == [str(site / "ckc" / "models" / "calls.py"), "5.0"]
