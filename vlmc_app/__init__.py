"""The command line and the Streamlit app. Nothing here is a public Python interface."""
