"""Where a graph came from, for the results that are made of it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from netsway.reading.ledger import Ledger, ledger_grid

if TYPE_CHECKING:
    from netsway.reading.recipe import Recipe


@dataclass(frozen=True)
class Provenance:
    """How the input was read, where its rows went, and what reading warned of."""

    recipe: "Recipe"
    ledger: Ledger
    warnings: tuple[str, ...]

    def as_data(self) -> dict[str, Any]:
        """Return the ledger as a list of rows, and the recipe as the text of its file."""
        grid = ledger_grid(self.ledger)
        ledger = [dict(zip(grid.header, row, strict=True)) for row in grid.rows]
        return {"recipe": str(self.recipe), "ledger": ledger}
