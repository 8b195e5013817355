"""Users' text stays text: one escape for each language that it passes through."""

import html
import re

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "\n": " ",
    **{mark: "\\" + mark for mark in "&%$#_{}"},
}


def printable(text: str) -> str:
    """Without the characters that XML, and so SVG and XLSX, cannot hold."""
    return _CONTROL.sub("\ufffd", text)


def for_html(text: str) -> str:
    """For HTML and SVG, in text and in quoted attributes."""
    return html.escape(printable(text))


def for_dot(text: str) -> str:
    r"""For Graphviz's HTML-like labels, which expand `\N` and its kin, and misread a lone `]`."""
    return for_html(text).replace("\\", "\\\\").replace("]", "&#93;").replace("\n", " ")


def for_plotly(text: str) -> str:
    """For Plotly's labels, which take some HTML, `$` for mathematics and `%{}` in templates."""
    return html.escape(printable(text), quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def for_markdown(text: str) -> str:
    """For Streamlit's Markdown. A word joiner stops the emoji, icons, arrows and links that a backslash does not."""
    joined = re.sub(
        r":(?=\S)|(?<=www)(?=\.)|@(?=\w)|-(?=[->])|<(?=[-=])|>(?==)|~(?==)", "\\g<0>\u2060", printable(text)
    )
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", joined).replace("\n", " ")


def for_latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in printable(text))


def for_csv(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula.

    >>> for_csv("=1+1"), for_csv("a=b")
    ("'=1+1", 'a=b')
    """
    return "'" + text if text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else text
