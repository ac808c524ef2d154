"""Projected gradient descent as an attacker."""

from dataclasses import dataclass
from numbers import Integral

from linkgame import Attacker, InputError, View
from linkgame_torch.arrays import Ints


@dataclass(frozen=True)
class Pgd(Attacker):
    """Projected gradient descent over each edge's probability of being deleted.

    It descends several times, with different losses and starts. Each run takes `steps` steps, and
    then draws `roundings` sets of edges from the probabilities.
    The set that ranks the links lowest is played. A predictor that is retrained is really retrained
    for the best few. Source: Xu et al. (2019), limited to deletions.
    """

    name = "pgd"
    aims_at = "models with gradients"
    aims_at_rank = True
    uses_gradients = True
    steps: int = 40
    roundings: int = 8

    def __post_init__(self) -> None:
        for key in ("steps", "roundings"):
            if not (isinstance(value := getattr(self, key), Integral) and int(value) >= 1):
                raise InputError(f"pgd's {key} must be a whole number from 1 up, not {value!r}.")

    def cannot_aim(self, view: View) -> str | None:
        if view.capabilities.edge_gradients is None:
            return "It needs gradients by edge weights, and this predictor has none."
        return None

    def attack(self, view: View, budget: int) -> Ints:
        from linkgame_torch.descent import best_attack

        if not (budget and view.links.any() and len(view.rivals) and len(view.removable)):
            return view.removable[:0]
        return best_attack(view.only_links(), budget, self.steps, self.roundings)
