"""Reads a report as a browser and a co-author would."""

import sys
from html.parser import HTMLParser
from unittest.mock import patch


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.ids, self.script, self.rows, self.text = set(), [], set(), "", [], ""
        self.open, self.in_laws = "", False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.open = tag
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]
        self.ids |= {value for name, value in attributes if name == "id"}
        self.in_laws = ("class", "vlmc-laws") in attributes if tag == "table" else self.in_laws
        self.rows += [[]] * (tag == "tr")

    def handle_endtag(self, tag):
        self.open = ""

    def handle_data(self, data):
        self.text += data * (self.open != "style")
        if self.open == "code":
            self.script += data
        elif self.open == "td" and not self.in_laws:
            self.rows[-1].append(data)


def printed_by(script, capsys, *arguments):
    with patch.object(sys, "argv", ["report.py", *map(str, arguments)]):
        exec(compile(script, "report.py", "exec"), {"__name__": "__main__"})
    return capsys.readouterr().out
