"""Users' text stays text: one escape for each language that it passes through."""

import html
import re
import shlex
import sys

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
# Streamlit makes emoji, icons, links and arrows even of escaped text. An empty span in their middle stops that.
_STILL_MARKUP = re.compile(
    r"(?<=:)(?=[\w+/-]+:|material|//)|(?<=www)(?=\.)|(?<=@)(?=[\w-])|(?<=[-<>~])(?=(?:->|[->=])(?!\S))", re.IGNORECASE
)
_EMPTY_SPAN = ":red[]"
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
    """For Streamlit's Markdown. It adds no character to what is shown, so the text can be copied."""
    pieces = _STILL_MARKUP.split(printable(text).replace("\n", " "))
    return _EMPTY_SPAN.join(re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", piece) for piece in pieces)


def for_shell(word: str, platform: str = sys.platform) -> str:
    r"""A path as one word of a command. On Windows, both cmd and PowerShell take double quotes, which no path holds.

    >>> print(for_shell("/Users/Ana/my work", "darwin"), for_shell(r"C:\Users\Ana O'Neil", "win32"))
    '/Users/Ana/my work' "C:\Users\Ana O'Neil"
    """
    return f'"{word}"' if platform == "win32" else shlex.quote(word)


def for_latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in printable(text))


def for_csv(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula.

    >>> for_csv("=1+1"), for_csv("a=b")
    ("'=1+1", 'a=b')
    """
    return "'" + text if text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else text
