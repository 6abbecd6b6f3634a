"""What was released keeps working, and what users stored with it keeps opening.

released.json and version1/ come from commit f76528c, and released-0.3.json and version0.3/ have
what came after it, up to version 0.3.0. They are never edited, only added to.
"""

import json
from pathlib import Path

import pytest

import horngram
from promises.surface import surface

HERE = Path(__file__).parent
RELEASES = pytest.mark.parametrize(
    "released",
    [
        pytest.param(json.loads(p.read_text()), id=p.stem)
        for p in sorted(HERE.glob("released*.json"))
    ],
)
LATER = sorted(
    path
    for path in (HERE / "version0.3").iterdir()
    if path.suffix != ".suite" and path.stem != "nouns"
)
STORED = sorted(path for path in (HERE / "version1").iterdir() if path.suffix != ".suite")


def still_takes(released, current):
    """New parameters are optional, and do not come between those that are given by position."""
    positional = [p for p in released if not p.startswith("*")]
    added = set(current) - set(released)
    return (
        current[: len(positional)] == positional
        and set(released) <= set(current)
        and all("=" in p or p.startswith("**") for p in added)
    )


@RELEASES
def test_released_names_and_arguments(released):
    names = surface()["names"]
    assert not released["names"].keys() - names.keys()
    assert not [n for n, own in released["names"].items() if not still_takes(own, names[n])]


@RELEASES
def test_released_flags_and_routes(released):
    current = surface()
    assert not released["flags"].keys() - current["flags"].keys()
    for flag, (choices, default) in released["flags"].items():
        assert set(choices) <= set(current["flags"][flag][0]), flag
        assert current["flags"][flag][1] == default, flag
    assert released["routes"].items() <= current["routes"].items()


def test_released_keywords_and_attributes():
    keywords = (
        "start",
        "lexicon",
        "lemmas",
        "morph",
        "bare_leaves",
        "rank",
        "engine",
        "linearization",
    )
    forest = horngram.load("copy", **dict.fromkeys(keywords)).parse("a a")
    assert (forest.words, forest.best()[0].tree.leaves()[1].position) == (("a", "a"), 1)
    assert horngram.load("chase").realize("no(x)").uncovered == ["no(x)"]
    with pytest.raises(horngram.GrammarError) as caught:
        horngram.loads("S(a)\n?", "rcg")
    assert {"file", "line", "column", "message"} <= vars(caught.value).keys()


def test_every_notation_has_a_stored_file():
    assert {path.suffix for path in STORED} == {
        ".rcg",
        ".tag",
        ".rtg",
        ".dep",
        ".cg",
        ".lg",
        ".acg",
    }


@pytest.mark.parametrize("path", STORED + LATER, ids=lambda path: path.name)
def test_a_stored_grammar_passes_its_stored_suite(path):
    result = horngram.load(path).test()
    assert (result.failures, result.passed > 0) == ([], True)
