"""Which pictures a parse has, and the documents that hold them."""

from dataclasses import replace
from itertools import compress

from horngram.core.parse import Parse, aside
from horngram.render.chart import Chart
from horngram.render.documents.dot import dot
from horngram.render.documents.latex import latex
from horngram.render.documents.svg import html, svg
from horngram.render.results import Result, contrasts, details, drawn_phrases, headline
from horngram.render.scenes.arcs import arc_scene
from horngram.render.scenes.charts import chart_scene
from horngram.render.scenes.frames import frame_scene
from horngram.render.scenes.scene import Document, Scene
from horngram.render.scenes.trees import tree_scene
from horngram.render.terminal.arcs import categorized

DOCUMENTS: dict[str, Document] = {
    "svg": svg,
    "dot": dot,
    "latex": latex,
    "html": html,
}


def parse_scene(parse: Parse, picture: str = "tree") -> Scene:
    """A formalism without derivation trees of its own shows its tree for both."""
    if picture == "derivation" and (tree := parse.derivation_tree):
        substituted = list(compress(tree.subtrees(), aside(parse).substituted))
        scene = tree_scene(tree, None, substituted)
        scene.caption = "dashed: substitution; solid: adjunction" * bool(
            aside(parse).substituted[1:]
        )
        return scene
    if parse.heads and parse.relations and parse.categories:
        words, categories = zip(*categorized(parse), strict=True)
        return arc_scene(words, parse.heads, parse.relations, categories)
    return tree_scene(parse.tree)


def result_scenes(result: Result, picture: str, chart: Chart | None = None) -> list[Scene]:
    """The first has only the headline. A `chart` stands for all the parses."""
    if chart:
        return [Scene(headline(replace(result, parses=[]))), chart_scene(chart)]
    scenes = [Scene(headline(result))]
    for number, parse in enumerate(result.parses, 1):
        scenes.append(scene := parse_scene(parse, picture))
        weight = [] if parse.logprob is None else [f"log probability {parse.logprob:.6g}"]
        heading = ", ".join([f"parse {number}"] * (len(result.parses) > 1) + weight)
        notes = () if parse.trace else details(replace(parse, frame=None))
        lines = heading, *notes, *contrasts(parse, result.parses[0]), scene.caption
        scene.caption = "\n".join(filter(None, lines))
        if picture == "tree" and (phrases := drawn_phrases(parse)):
            scenes.append(tree_scene(phrases))
        scenes += [frame_scene(parse.frame_data)] if parse.frame_data else []
    return scenes
