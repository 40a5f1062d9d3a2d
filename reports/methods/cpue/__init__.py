"""The GLM and GAM indices, for readers."""
