"""What a notebook shows. The drawing code is imported late, as most programs never need it."""

from collections.abc import Sequence

from horngram.core.display import as_svg
from horngram.core.parse import Parse
from horngram.core.tree import Tree


@as_svg.register
def _tree(tree: Tree) -> str:
    return _parse(Parse(tree=tree))


@as_svg.register
def _parse(parse: Parse) -> str:
    from horngram.render.pictures import DOCUMENTS, parse_scene

    return DOCUMENTS["svg"]([parse_scene(parse)])


def forest_svg(
    sentence: str, status: str, count: float | None, parses: Sequence[Parse], message: str | None
) -> str:
    from horngram.render.pictures import DOCUMENTS, result_scenes
    from horngram.render.results import Result

    result = Result(sentence, status, count, 0, list(parses), message)
    return DOCUMENTS["svg"](result_scenes(result, "tree"))
