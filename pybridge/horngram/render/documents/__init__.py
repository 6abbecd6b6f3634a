"""Scenes as SVG, HTML, dot and LaTeX."""
