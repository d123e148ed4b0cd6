"""Any text as LaTeX, and how wide it is in print."""

from clusterbench.common.text import printable

_LATEX = {c: f"\\{c}" for c in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "α": r"$\alpha$",
    "γ": r"$\gamma$",
    "ε": r"$\varepsilon$",
    "∞": r"$\infty$",
    "×": r"$\times$",
    "Č": r"\v{C}",
    "ž": r"\v{z}",
    "≥": r"$\geq$",
    "≤": r"$\leq$",
}
# The widest of each group in Computer Modern, in widths of a digit. Any other is taken as 2.
_WIDTHS = {
    glyph: width
    for glyphs, width in {
        "il.,:;'![]|": 0.56,
        " -fj": 0.67,
        "Irst()": 0.79,
        "0123456789acegoz*/?_$": 1.0,
        "bdhknpquvxyJS": 1.12,
        "wABCDEFGHKLNOPQRTUVXYZ+=<>±": 1.57,
    }.items()
    for glyph in glyphs
}


def escaped(text: str) -> str:
    return "".join(_LATEX.get(glyph, glyph) for glyph in _printed(text))


def printed_width(text: str) -> float:
    """In widths of a digit."""
    return sum(_WIDTHS.get(glyph, 2) for glyph in _printed(text))


def _printed(text: str) -> str:
    """Characters that pdfLaTeX has no glyph for are written as their code points."""
    return "".join(
        c if c < "\u0100" or c in _LATEX or c in "–—’" else f"U+{ord(c):04X}"
        for c in printable(text.replace("\n", " "))
    )
