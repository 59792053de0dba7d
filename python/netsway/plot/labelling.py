"""Finding room for labels, so that none covers a node or another label.

All lengths are in points. A label is a box, given by its centre and its half size: half its width
and half its height.
"""

from typing import NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from netsway.base.arrays import Floats
from netsway.geometry.layout import NEAR_ZERO

# The directions tried around a node, in sixteenths of a turn from the preferred one. As complex
# numbers of length 1, they turn a direction when multiplied with it.
_SIXTEENTHS = np.array([0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7, 8])
_TURNS = np.exp(2j * np.pi * _SIXTEENTHS / 16)
_GAPS = (2, 8, 16, 28, 42, 60, 85, 115, 150, 200)  # those tried between a node and its name
_HALF_LINE_HEIGHT = 0.62  # as a share of the font's size
_SIDE_PADDING = 2
_TOP_PADDING = 0.5


class Spot(NamedTuple):
    """Where a name goes, and how far that is from the rim of its node."""

    centre: Floats
    gap: float


def half_size_of(text: str, font_size: float) -> Floats:
    """The half size of the box that a text needs."""
    font = FontProperties(size=font_size)
    lines = text.split("\n")
    width = max(_line_width(line, font) for line in lines)
    half_height = _HALF_LINE_HEIGHT * font_size * len(lines)
    return np.array([width / 2 + _SIDE_PADDING, half_height + _TOP_PADDING])


def _line_width(line: str, font: FontProperties) -> float:
    width, _, _ = text_to_path.get_text_width_height_descent(line, font, ismath=False)
    return width


class Sheet:
    """The area of a picture, with the discs of its nodes and the labels placed so far."""

    def __init__(self, size: Floats, disc_centres: Floats, radii: Floats) -> None:
        self._size = size
        self._disc_centres = disc_centres
        self._radii = radii
        self._label_centres = np.zeros((0, 2))
        self._label_half_sizes = np.zeros((0, 2))

    def claim_first_free(self, centres: Floats, half_size: Floats) -> Floats | None:
        """Reserve a box at the first of these centres that has room. Returns it, or None."""
        for centre in centres:
            if not self._is_inside(centre, half_size):
                continue
            if self._covers_label(centre, half_size) or self._covers_disc(centre, half_size):
                continue
            self._label_centres = np.vstack((self._label_centres, centre))
            self._label_half_sizes = np.vstack((self._label_half_sizes, half_size))
            return np.asarray(centre)
        return None

    def claim_beside(self, node: int, half_size: Floats, angle: float) -> Spot | None:
        """Reserve a box as near to a node as there is room, and if possible at this angle to it."""
        turned = _TURNS * np.exp(1j * angle)
        directions = np.column_stack((turned.real, turned.imag))
        # The box's outline, not its centre, is to lie at the gap. Stretching a direction until its
        # longer part is 1 takes it to the outline of a square, and `half_size` makes that the box.
        longer_parts = abs(directions).max(axis=1, keepdims=True)
        outline_to_centre = directions / np.maximum(longer_parts, NEAR_ZERO) * half_size
        for gap in _GAPS:
            outline_points = self._disc_centres[node] + directions * (self._radii[node] + gap)
            centre = self.claim_first_free(outline_points + outline_to_centre, half_size)
            if centre is not None:
                return Spot(centre, gap)
        return None

    def _is_inside(self, centre: Floats, half_size: Floats) -> bool:
        return bool((centre >= half_size).all() and (centre + half_size <= self._size).all())

    def _covers_label(self, centre: Floats, half_size: Floats) -> bool:
        overlaps_by_axis = abs(self._label_centres - centre) < self._label_half_sizes + half_size
        return bool(overlaps_by_axis.all(axis=1).any())

    def _covers_disc(self, centre: Floats, half_size: Floats) -> bool:
        x_beyond_box, y_beyond_box = np.maximum(abs(self._disc_centres - centre) - half_size, 0).T
        is_clear = np.hypot(x_beyond_box, y_beyond_box) >= self._radii
        return not is_clear.all()
