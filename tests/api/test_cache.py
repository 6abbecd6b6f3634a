import pytest

import horngram
from horngram.runtime import stages


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache that takes even small grammars, and a list of the compilations made."""
    monkeypatch.setenv("HORNGRAM_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(stages, "_WORTH_CACHING_SECONDS", 0)
    compiled, original = [], stages.compile_model
    monkeypatch.setattr(stages, "compile_model", lambda *a: compiled.append(1) or original(*a))
    return tmp_path / "cache", compiled


def test_an_entry_lasts_until_a_file_or_an_option_changes(cache, write):
    rules = write("g.rules", "ROOT\tA\t0\t1\n")
    write("g.lex", "a\tA 1\n")
    assert horngram.load(rules).recognize("a")
    assert horngram.load(rules).recognize("a")
    assert len(cache[1]) == 1
    write("g.lex", "b\tA 1\n")
    assert horngram.load(rules).recognize("b")
    assert str(horngram.load(rules, start="A").parse("b").best()[0].tree) == "(A b)"


@pytest.mark.parametrize(
    "spoil",
    [
        lambda path: path.write_bytes(path.read_bytes()[:-9]),
        lambda path: path.write_bytes(path.read_bytes().replace(b"word(a", b"word(b")),
        lambda path: path.write_bytes(b""),
        lambda path: path.chmod(0o666),
    ],
)
def test_a_damaged_or_shared_entry_is_rebuilt(cache, spoil):
    horngram.load("copy")
    [entry] = cache[0].iterdir()
    spoil(entry)
    assert horngram.load("copy").recognize("a a")
    assert len(cache[1]) == 2


def test_a_cache_that_cannot_be_written(cache):
    cache[0].write_text("a file is in the way")
    assert horngram.load("copy").recognize("a a")
