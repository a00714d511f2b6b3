"""The only subpackage that imports Streamlit: state, controls and live components."""
