from pathlib import PurePath

import pandas as pd
import streamlit as st

from vlmc_app.visitors import workspace
from vlmc_app.widgets.messages import finding, reported, say, warn
from vlmc_app.widgets.pickers import pick_corpus
from vlmc_core.corpus.reading import read_files
from vlmc_core.wording import listing, plural

work = workspace()
heading = st.container()
round_of_uploads = st.session_state.setdefault("corpora.round", 0)
uploads = st.file_uploader(
    "Files of symbols, a corpus each", accept_multiple_files=True, key=f"upload.{round_of_uploads}"
)
taken = st.session_state.setdefault("corpora.taken", set())
for upload in uploads:
    if upload.file_id not in taken:
        with reported():
            work.add(read_files([(upload.name, upload.getvalue())], name=PurePath(upload.name).stem))
            taken.add(upload.file_id)

with heading:
    loaded = f"{plural(len(work.corpora), 'corpus', 'corpora')}: {listing(list(work.corpora))}."
    finding("What did I load, and how was it encoded?", loaded if work.corpora else "Drop your files here.")

if work.corpora:
    st.page_link("pages/compare.py", label="Compare them", icon=":material/arrow_forward:")
    corpus = pick_corpus("corpora")
    say(f"{plural(len(corpus.documents), 'document')} and {plural(len(corpus), 'symbol')}.")
    warn(corpus.warnings)
    names = [corpus.symbol_names.get(symbol, "") for symbol in corpus.alphabet]
    symbols = pd.DataFrame({"symbol": corpus.alphabet, "count": corpus.frequencies, "name": names})
    edited = st.data_editor(symbols, hide_index=True, disabled=["symbol", "count"])["name"].fillna("").tolist()
    if edited != names:
        work.name_symbols(corpus.name, dict(zip(corpus.alphabet, edited, strict=True)))
    st.button("Remove", on_click=work.remove, args=(corpus.name,))
