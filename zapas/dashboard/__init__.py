"""The dashboard: Streamlit pages that draw stored runs with the report's own blocks."""
