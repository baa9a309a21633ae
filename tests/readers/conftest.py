import pytest

from ckc import InputError, read


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def saved(folder):
    """Saves text or bytes as a file, and gives its name. The usual name says nothing of the format."""

    def save(content, name="input"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return save


@pytest.fixture
def loaded(saved):
    """Reads text or bytes as a problem, with k = 1 unless told."""
    return lambda content, **options: read(saved(content), **{"k": 1} | options)


@pytest.fixture
def refusal(loaded):
    """The message for text or bytes that must be refused: one line, which starts with the file's name."""

    def message(content, **options):
        with pytest.raises(InputError) as caught:
            loaded(content, **options)
        assert str(caught.value).startswith("input: ")
        assert "\n" not in str(caught.value)
        return str(caught.value)

    return message
