"""Files that come through the browser: kept beside the stock file, listed in it, and imported."""
