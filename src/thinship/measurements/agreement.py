"""How well a prediction agrees with a measurement."""

from dataclasses import dataclass

import numpy as np

from thinship.support.arrays import Floats


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


@dataclass(frozen=True, eq=False)
class Agreement:
    """Predicted and measured values at the same points. An undefined figure is None."""

    predicted: Floats
    measured: Floats

    @property
    def rms_error(self) -> float:
        return _rms(self.predicted - self.measured)

    @property
    def rms_relative_error(self) -> float | None:
        """The RMS of each error over its measured value. It suits resistance, and not waves."""
        return _rms(self.predicted / self.measured - 1) if self.measured.all() else None

    @property
    def ratio(self) -> float | None:
        """The RMS of the prediction over that of the measurement."""
        return _rms(self.predicted) / _rms(self.measured) if self.measured.any() else None

    @property
    def sum_ratio(self) -> float | None:
        """The predicted sum over the measured sum, which tiny measured values cannot inflate."""
        total = self.measured.sum()
        return float(self.predicted.sum() / total) if total else None

    @property
    def crest_ratio(self) -> float | None:
        """The highest value of the prediction over that of the measurement."""
        crest = self.measured.max()
        return float(self.predicted.max() / crest) if crest > 0 else None

    @property
    def correlation(self) -> float | None:
        """Pearson's correlation. It needs three points, since two always give ±1."""
        if len(self.measured) < 3 or not (np.ptp(self.predicted) and np.ptp(self.measured)):
            return None
        return float(np.corrcoef(self.predicted, self.measured)[0, 1])
