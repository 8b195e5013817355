import streamlit as st

from vlmc_app.examples import EXAMPLES, open_example
from vlmc_app.visitors import workspace

st.title("VLMC Explorer", anchor=False)
st.markdown(
    "How much of the past does the next syllable, tag or letter depend on? A **context tree** keeps just the pasts "
    "that matter. Load two corpora to see where their trees differ, whether that is real, and which sentences show it."
)

st.header("Open a worked example", anchor=False)
for column, (name, example) in zip(st.columns(max(len(EXAMPLES), 3)), EXAMPLES.items(), strict=False):
    with column.container(border=True, height="stretch"):
        st.subheader(example.title, anchor=False)
        st.caption(example.about)
        st.space("stretch")
        if st.button("Open", key=f"example.{name}", type="primary" if name == next(iter(EXAMPLES)) else "secondary"):
            with st.spinner("Preparing the example…"):
                open_example(workspace(), name)
            st.switch_page(f"pages/{example.page}.py")

st.header("Or bring your own", anchor=False)
st.page_link("pages/corpora.py", label="Load your files", icon=":material/upload:")
