"""Leslie with a Kalman filter, for readers."""
