"""The dashboard, for `streamlit run app.py` in a clone. `zapas serve` does the same anywhere."""

from zapas.dashboard.site import show_site

show_site()
