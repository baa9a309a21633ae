import pytest
from command_line import LINE


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a folder of its own, which holds line.csv."""
    (tmp_path / "line.csv").write_text(LINE)
    monkeypatch.chdir(tmp_path)
    return tmp_path
