"""An estimate made elsewhere, taken as it is."""
