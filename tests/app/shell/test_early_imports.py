import subprocess
import sys

from vlmc_app.cli.open import app_file

SCRIPT = """
import sys
import app
from _plotly_utils import basevalidators
import plotly.graph_objects as go

ready, peeked, get_module = set(sys.modules), set(), basevalidators.get_module
basevalidators.get_module = lambda name, **options: (peeked.add(name), get_module(name, **options))[1]
go.Figure(go.Bar(x=["a"], y=[1]), layout={"colorway": ["red"], "images": [{"source": "logo.png"}]})
print("pandas" in peeked, sorted(peeked - ready))
"""


def test_what_plotly_looks_for_is_imported_before_any_visitor_comes():
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=app_file().parent, capture_output=True, text=True)
    assert done.stdout.strip() == "True []", done.stderr
