"""The angles that a circuit's rows point into."""

from __future__ import annotations

from revc.angles import Angle

FIRST = 2
"""So that a row's field is below -1, which a flattened row has where it has no condition."""


class AngleTable:
    """A row holds the complement of its angle's place. The opposite angle is next to it, so
    flipping the field's lowest bit inverts the gate.
    """

    def __init__(self) -> None:
        self._angles = [Angle()] * FIRST
        self._fields: dict[Angle, int] = {}

    def field_for(self, angle: Angle) -> int:
        if angle not in self._fields:
            place = len(self._angles)
            self._angles += [angle, -angle]
            self._fields |= {-angle: ~place ^ 1, angle: ~place}
        return self._fields[angle]

    def __getitem__(self, field: int) -> Angle:
        return self._angles[~field]
