"""What several estimators use. Nothing here imports one of them."""
