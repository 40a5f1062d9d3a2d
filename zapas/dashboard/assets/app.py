"""The script that `zapas serve` runs.

Streamlit puts a script's folder first on the import path, so no other module may live here.
"""

import sys

from zapas.dashboard.site import show_site

show_site(db=sys.argv[1])
