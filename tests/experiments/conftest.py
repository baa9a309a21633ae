import pytest

import ckc


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """Each test works in a folder of its own, with a cache of its own and no data folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CKC_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("CKC_DATA", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def files():
    """Three instances of 20 points, in the current folder."""
    names = ["a.txt", "b.txt", "c.txt"]
    for seed, name in enumerate(names, 1):
        ckc.generate("uniform", 20, name, seed=seed)
    return names
