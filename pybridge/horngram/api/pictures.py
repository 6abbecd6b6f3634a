"""The front ends' way to pictures. It is apart from toolkit.py, so that only they pay for it."""

from horngram.api.charts import forest_chart, parses_chart
from horngram.api.display import elementary_scenes
from horngram.render.pictures import DOCUMENTS, parse_scene, result_scenes
from horngram.render.scenes.charts import chart_scene
from horngram.render.scenes.frames import frame_scene
from horngram.render.scenes.scene import Figure, Scene

__all__ = [
    "DOCUMENTS",
    "Figure",
    "Scene",
    "chart_scene",
    "elementary_scenes",
    "forest_chart",
    "frame_scene",
    "parse_scene",
    "parses_chart",
    "result_scenes",
]
