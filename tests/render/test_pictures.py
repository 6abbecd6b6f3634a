"""Pictures, checked by the programs that read them."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import horngram

AWKWARD = ["<b>&amp;", '\\input{x}$%#"', "كَتَبَ", "é中"]
CASES = {
    "english": "a man arrives who sleeps",
    "radis": "le radis gris est creux",
    "beans": "Peter eats red beans",
    "latin": "puella rosam amat",
    "french": "Luc marche",
    "anbkan": "a b a",
}


def texts(svg):
    return [node for node in ElementTree.fromstring(svg).iter() if node.tag.endswith("text")]


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@pytest.fixture
def awkward(cli, write):
    words = " ".join('"' + word.replace("\\", "\\\\").replace('"', '\\"') + '"' for word in AWKWARD)
    grammar = write("g.rcg", f'"S<&_"({words}) -> ε.')
    return lambda form: cli("parse", grammar, " ".join(AWKWARD), "no", "--format", form).stdout


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("picture", ["tree", "forest"])
def test_each_word_is_drawn(cli, name, picture):
    svg = cli("parse", name, CASES[name], "--format", "svg", "--picture", picture).stdout
    assert set(CASES[name].split()) <= {node.text.partition("[")[0] for node in texts(svg)}


def test_words_stand_in_reading_order():
    (parse,) = horngram.load("english").parse(CASES["english"])
    x = {node.text: float(node.get("x")) for node in texts(parse._repr_svg_())}
    assert sorted(CASES["english"].split(), key=x.get) == CASES["english"].split()
    (parse,) = horngram.loads("S(كتب الولد) -> ε.").parse("كتب الولد")
    x = {node.text: float(node.get("x")) for node in texts(parse.tree._repr_svg_())}
    assert x["كتب"] > x["الولد"]


def test_a_forest_shares_its_nodes(cli):
    sentence = "Kim sees the man with a telescope"
    svg = cli("parse", "english", sentence, "--format", "svg", "--picture", "forest").stdout
    labels = [node.text for node in texts(svg)]
    assert (labels.count("PP"), labels.count("•")) == (1, 2)
    assert "2 parses" in horngram.load("english").parse(sentence)._repr_html_()


def test_text_stays_text(awkward):
    assert set(AWKWARD) <= {node.text for node in texts(awkward("svg"))}
    assert "<b>" not in awkward("html")


@needs("dot")
def test_dot_reads_it(awkward):
    svg = subprocess.run(
        ["dot", "-Tsvg"], input=awkward("dot").encode(), capture_output=True
    ).stdout
    assert set(AWKWARD) <= {node.text for node in texts(svg)}


@needs("dot")
@pytest.mark.parametrize("picture", ["tree", "forest"])
def test_dot_keeps_the_words_in_order(cli, picture):
    words = CASES["english"].split()
    graph = cli("parse", "english", CASES["english"], "--format", "dot", "--picture", picture)
    svg = subprocess.run(["dot", "-Tsvg"], input=graph.stdout.encode(), capture_output=True).stdout
    x = {node.text: float(node.get("x")) for node in texts(svg)}
    assert sorted(words, key=x.get) == words


def test_a_forest_shows_the_features_in_which_parses_differ(cli, write):
    grammar = write("g.rcg", "S(X) -> A(X). A[f=1](a) -> ε. A[f=2](a) -> ε.")
    svg = cli("parse", grammar, "a", "--format", "svg", "--picture", "forest").stdout
    assert {"A[f=1]", "A[f=2]", "•"} <= {node.text for node in texts(svg)}


@needs("pdflatex")
def test_latex_compiles(cli, awkward, write):
    others = (cli("parse", n, CASES[n], "--format", "latex").stdout for n in ("beans", "latin"))
    for text in (awkward("latex"), *others):
        file = write("p.tex", text)
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", file.name]
        assert subprocess.run(command, cwd=file.parent, capture_output=True).returncode == 0


def test_the_orders_of_a_tree_are_drawn(cli):
    tree = "1\teats\t_\t_\t_\t_\t0\troot\t_\t_\n2\tPeter\t_\t_\t_\t_\t1\tsubj\t_\t_\n"
    svg = cli("linearize", "beans", "--format", "svg", stdin=tree).stdout
    x = {node.text: float(node.get("x")) for node in texts(svg)}
    assert x["Peter"] < x["subj"] < x["eats"]
