"""The catch-survey model with process error: `errors = "state_space"`."""
