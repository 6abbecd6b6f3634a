"""Pictures, checked by the programs that read them."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import horngram
from horngram.api.charts import forest_chart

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


def test_the_chart_has_the_whole_forest_and_no_two_bars_overlap(cli):
    sentence = "Kim sees the man" + " with a telescope" * 4
    svg = cli("parse", "english", sentence, "--format", "svg", "--picture", "forest").stdout
    forest = horngram.load("english").parse(sentence)
    shares = [own.label + f" {own.count}/42" * (own.count < 42) for own in forest.constituents()]
    assert sorted(node.text for node in texts(svg) if node.get("fill")) == sorted(
        shares + sentence.split()
    )
    cells = [
        (bar.row, n)
        for bar in forest_chart(forest._grammar, forest).bars
        for n in range(*bar.ranges[0])
    ]
    assert len(cells) == len(set(cells))


def test_the_chart_of_a_rejection_has_what_was_built(cli):
    svg = cli("parse", "english", "the men sleeps", "--format=svg", "--picture=forest").stdout
    labels = {node.text for node in texts(svg)}
    assert ("NP" in labels, "VP" in labels, "S" in labels) == (True, True, False)


def test_captions_wrap_or_are_left_out(cli):
    command = "parse", "german", "dass es der Mechaniker zu reparieren verspricht", "--format=svg"
    captioned, bare = cli(*command).stdout, cli(*command, "--no-captions").stdout
    widths = [float(ElementTree.fromstring(svg).get("width")) for svg in (captioned, bare)]
    assert widths[0] < 1.1 * widths[1]
    assert ("derivation:" in captioned, "derivation:" in bare) == (True, False)


@pytest.mark.parametrize(
    ("form", "mark"), [("svg", "dasharray"), ("dot", "=dashed"), ("latex", ", dashed")]
)
def test_only_substitution_is_dashed(cli, form, mark):
    done = cli("parse", "radis", CASES["radis"], "--format", form, "--picture=derivation")
    assert done.stdout.count(mark) == 2  # Of four edges.


def test_notebooks():
    forest = horngram.load("english").parse("Kim sees the man with a telescope")
    assert "2 parses" in forest._repr_html_()
    page = horngram.loads('tree t = (S NP! "<i>").', "tag")._repr_html_()
    assert ("  1  tree t" in page, "NP↓" in page, "<i>" in page) == (
        True,
        True,
        False,
    )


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


@needs("pdflatex")
def test_latex_compiles(cli, awkward, write):
    others = (cli("parse", n, CASES[n], "--format", "latex").stdout for n in ("beans", "latin"))
    chart = cli("parse", "english", CASES["english"], "--format=latex", "--picture=forest").stdout
    for text in (awkward("latex"), chart, *others):
        file = write("p.tex", text)
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", file.name]
        assert subprocess.run(command, cwd=file.parent, capture_output=True).returncode == 0


def test_the_orders_of_a_tree_are_drawn(cli):
    tree = "1\teats\t_\t_\t_\t_\t0\troot\t_\t_\n2\tPeter\t_\t_\t_\t_\t1\tsubj\t_\t_\n"
    svg = cli("linearize", "beans", "--format", "svg", stdin=tree).stdout
    x = {node.text: float(node.get("x")) for node in texts(svg)}
    assert x["Peter"] < x["subj"] < x["eats"]


def test_a_chain_of_arcs_is_not_drawn_as_one_fork(cli):
    rows = cli("parse", "beans", "red beans eats Peter").stdout.splitlines()[2:6]
    assert [row[:5] for row in rows] == ["  ┌─>", "┌─┴─>", "└─┬──", "  └─>"]
