"""Finding room for names, so that none sits on a node or on another name. All is in points."""

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from netsway.base.arrays import Floats

_ANGLES = np.exp(
    2j * np.pi * np.array([0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7, 8]) / 16
)
_GAPS = (2, 8, 16, 28, 42, 60, 85, 115, 150, 200)  # between a node and its name


def half_size(text: str, fontsize: float) -> Floats:
    font, lines = FontProperties(size=fontsize), text.split("\n")
    width = max(text_to_path.get_text_width_height_descent(x, font, False)[0] for x in lines)
    return np.array([width / 2 + 2, 0.62 * fontsize * len(lines) + 0.5])


class Sheet:
    def __init__(self, size: Floats, centres: Floats, radii: Floats) -> None:
        self._size, self._centres, self._radii = size, centres, radii
        self._middles, self._halves = np.zeros((2, 0, 2))

    def claim(self, spots: Floats, half: Floats) -> Floats | None:
        """Takes the first of these spots where a box of that half size is clear of everything."""
        for spot in spots:
            is_inside = (spot >= half).all() and (spot + half <= self._size).all()
            if not is_inside or (abs(self._middles - spot) < self._halves + half).all(axis=1).any():
                continue
            if (np.hypot(*np.maximum(abs(self._centres - spot) - half, 0).T) >= self._radii).all():
                self._middles, self._halves = (
                    np.vstack((self._middles, spot)),
                    np.vstack((self._halves, half)),
                )
                return np.asarray(spot)
        return None

    def beside(self, node: int, half: Floats, angle: float) -> tuple[Floats, float] | None:
        """The nearest free spot around a node, best at `angle`; and its gap from the node."""
        turned = _ANGLES * np.exp(1j * angle)
        ways = np.column_stack((turned.real, turned.imag))
        to_edge = ways / np.maximum(abs(ways).max(axis=1, keepdims=True), 1e-9) * half
        for gap in _GAPS:
            spots = self._centres[node] + ways * (self._radii[node] + gap) + to_edge
            if (spot := self.claim(spots, half)) is not None:
                return spot, gap
        return None
