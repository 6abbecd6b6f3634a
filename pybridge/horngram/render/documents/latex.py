"""Scenes as a LaTeX document with TikZ pictures."""

from collections.abc import Iterator, Sequence

from horngram.render.scenes.scene import Document, Figure, Scene, printable

_SYMBOLS = {
    "ε": "varepsilon",
    "λ": "lambda",
    "Ω": "Omega",
    "⊗": "otimes",
    "⊙": "odot",
    "∃": "exists",
    "∀": "forall",
    "∧": "wedge",
    "∨": "vee",
    "¬": "neg",
    "⇒": "Rightarrow",
    "⇔": "Leftrightarrow",
    "•": "bullet",
}
_FONTS = {"label": "", "word": "\\itshape ", "note": "\\scriptsize "}
_LARGEST_POINTS = (480, 620)
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{iftex,tikz}
% pdflatex shows a code point for what is not in the Latin alphabet; xelatex shows the character.
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \newcommand\foreign[2]{{\tiny[#1]}}
\else
  \usepackage{fontspec}
  \IfFontExistsTF{DejaVu Sans}{\setmainfont{DejaVu Sans}[ItalicFont=*]}{}
  \newcommand\foreign[2]{#2}
\fi
\setlength\parindent{0pt}
\begin{document}
\mbox{}"""


def _figure(scene: Scene) -> Figure:
    return Figure(scene.caption, "\n".join(_picture(scene)))


def _document(figures: Sequence[Figure]) -> str:
    return "\n".join([_PREAMBLE, *(figure.body for figure in figures), "\\end{document}\n"])


latex = Document(_figure, _document)


def _picture(scene: Scene) -> Iterator[str]:
    caption = "\\par ".join(map(_escaped, scene.caption.splitlines()))
    yield f"\\par\\medskip {caption}\\par\\nopagebreak"
    if not scene.texts:
        return
    scale = min(0.75, _LARGEST_POINTS[0] / scene.width, _LARGEST_POINTS[1] / scene.height)
    style = f"every node/.style={{scale={scale / 0.75:.3f}}}"
    yield f"\\begin{{tikzpicture}}[x=1pt, y=-1pt, anchor=base, {style}]"
    for points, arrow, dashed in scene.lines:
        path = " -- ".join(f"({x * scale:.1f},{y * scale:.1f})" for x, y in points)
        yield f"  \\draw[gray{', ->' * arrow}{', dashed' * dashed}] {path};"
    for x, y, text, style, is_centred in scene.texts:
        node = "node" if is_centred else "node[anchor=base west, inner sep=0]"
        content = _FONTS[style] + _escaped(text)
        yield f"  \\{node} at ({x * scale:.1f},{y * scale:.1f}) {{{content}}};"
    yield "\\end{tikzpicture}"


def _escaped(text: str) -> str:
    def character(c: str) -> str:
        if c in _SYMBOLS:
            return f"$\\{_SYMBOLS[c]}$"
        if c in '\\{}$&#^_%~<>|"`':
            return f"{{\\char{ord(c)}}}"
        is_latin = c.isascii() or (c.isalpha() and "À" <= c <= "ž" and c not in "ĦħĸĿŀŉŦŧ")
        return c if is_latin else f"\\foreign{{{ord(c):04X}}}{{{c}}}"

    return "".join(map(character, printable(text)))
