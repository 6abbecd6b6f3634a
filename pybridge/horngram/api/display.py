"""What a notebook shows. The drawing code is imported late, as most programs never need it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape
from itertools import islice
from typing import TYPE_CHECKING

from horngram.core.display import as_svg
from horngram.core.parse import Parse
from horngram.core.tree import Tree
from horngram.formalisms.capabilities import HasElementaryTrees
from horngram.runtime.loaded import LoadedGrammar

if TYPE_CHECKING:
    from horngram.render.scenes.scene import Scene

_MOST_LINES, _LONGEST_LINE, _MOST_TREES = 60, 200, 24


@as_svg.register
def _tree(tree: Tree) -> str:
    return _parse(Parse(tree=tree))


@as_svg.register
def _parse(parse: Parse) -> str:
    from horngram.render.pictures import DOCUMENTS, parse_scene
    from horngram.render.scenes.frames import frame_scene

    frames = [frame_scene(parse.frame_data)] if parse.frame_data else []
    return DOCUMENTS["svg"]([parse_scene(parse), *frames])


def forest_svg(
    sentence: str, status: str, count: float | None, parses: Sequence[Parse], message: str | None
) -> str:
    from horngram.render.pictures import DOCUMENTS, result_scenes
    from horngram.render.results import Result

    result = Result(sentence, status, count, 0, list(parses), message)
    return DOCUMENTS["svg"](result_scenes(result, "tree"))


def elementary_scenes(grammar: LoadedGrammar, words: Sequence[str] = ()) -> Iterator["Scene"]:
    from horngram.render.scenes.trees import tree_scene

    model = grammar.model
    for title, tree in (
        model.elementary_trees(words) if isinstance(model, HasElementaryTrees) else ()
    ):
        yield replace(tree_scene(tree, empty=None), caption=title)


def grammar_html(grammar: LoadedGrammar) -> str:
    """The beginning of its text, with the line numbers that messages give, and a TAG's trees."""
    from horngram.render.pictures import DOCUMENTS

    lines = grammar.stages.source.text.splitlines()
    shown = [f"{n:3}  {line[:_LONGEST_LINE]}" for n, line in enumerate(lines[:_MOST_LINES], 1)]
    shown += [f"     and {len(lines) - _MOST_LINES:,} more lines"] * (len(lines) > _MOST_LINES)
    trees = (DOCUMENTS["svg"]([scene]) for scene in islice(elementary_scenes(grammar), _MOST_TREES))
    text = escape("\n".join(shown))
    return f"<p><b>{escape(grammar.stages.source.name)}</b></p><pre>{text}</pre>{''.join(trees)}"
