"""Which pictures a parse has, and the documents that hold them."""

from horngram.core.parse import Parse
from horngram.render.documents.dot import dot
from horngram.render.documents.latex import latex
from horngram.render.documents.svg import html, svg
from horngram.render.results import Result, details, headline
from horngram.render.scenes.arcs import arc_scene
from horngram.render.scenes.forests import forest_scene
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
    if picture == "derivation" and parse.derivation_tree:
        return tree_scene(parse.derivation_tree, empty=None)
    if parse.heads and parse.relations and parse.categories:
        words, categories = zip(*categorized(parse), strict=True)
        return arc_scene(words, parse.heads, parse.relations, categories)
    return tree_scene(parse.tree)


def result_scenes(result: Result, picture: str) -> list[Scene]:
    """The first has only the headline."""
    scenes = [Scene(headline(result))]
    if picture == "forest" and result.parses:
        return [*scenes, forest_scene(parse.tree for parse in result.parses)]
    for number, parse in enumerate(result.parses, 1):
        scenes.append(parse_scene(parse, picture))
        weight = [] if parse.logprob is None else [f"log probability {parse.logprob:.6g}"]
        notes = [f"parse {number}"] * (len(result.parses) > 1) + weight
        scenes[-1].caption = "; ".join([*notes, *([] if parse.trace else details(parse))])
    return scenes
