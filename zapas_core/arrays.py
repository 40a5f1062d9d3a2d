"""The array type that the numerics and the charts share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
