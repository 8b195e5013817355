"""A model beside the chains of fixed order."""

import streamlit as st

from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, figure_files, table
from vlmc_app.widgets.messages import aside, say
from vlmc_core.single.chains import ChainComparison
from vlmc_core.single.figures.charts import chains_chart

_FORMATS = {"log-likelihood": "%,.1f", "BIC": "%,.1f", "held-out bits per symbol": "%.4f", "parameters": "%,d"}


def show_chains(comparison: ChainComparison, key: str) -> None:
    stem = f"{key.replace('.', '-')}-chains"
    say(comparison.summary())
    aside(
        "A chain of order k always looks back k symbols. Held-out bits are measured on text that the fit never "
        "saw, one part at a time: fewer is better. For BIC, higher is better."
    )
    numbers, picture = st.columns([6, 4], gap="medium")
    with numbers:
        config = {name: st.column_config.NumberColumn(format=format) for name, format in _FORMATS.items()}
        table(stem, comparison.to_frame(), column_config=config)
    with picture:
        chart(chains_chart(comparison), f"{key}.chains")
        download_menu("Figure", f"{key}.chains", figure_files(stem, comparison.draw))
