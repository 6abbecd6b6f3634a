"""The front ends' way to pictures. It is apart from toolkit.py, so that only they pay for it."""

from horngram.render.pictures import DOCUMENTS, parse_scene, result_scenes
from horngram.render.scenes.forests import forest_scene
from horngram.render.scenes.scene import Figure

__all__ = ["DOCUMENTS", "Figure", "forest_scene", "parse_scene", "result_scenes"]
