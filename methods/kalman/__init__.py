"""Leslie with a Kalman filter, reconstructed from a description of Mikheev et al. (2012)."""
