"""How each method is described and drawn, in the report and the dashboard alike."""
