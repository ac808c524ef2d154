"""The built-in attackers."""

from linkgame import Attacker, hookimpl
from linkgame_builtin.attackers.approx_local import ApproxLocal
from linkgame_builtin.attackers.evade import Evade
from linkgame_builtin.attackers.greedy import Greedy
from linkgame_builtin.attackers.greedy_act import GreedyAct
from linkgame_builtin.attackers.greedy_base import GreedyBase
from linkgame_builtin.attackers.greedy_cnd import GreedyCnd
from linkgame_builtin.attackers.greedy_katz import GreedyKatz
from linkgame_builtin.attackers.isolate import Isolate
from linkgame_builtin.attackers.local_act import LocalAct
from linkgame_builtin.attackers.optimal import Optimal
from linkgame_builtin.attackers.random_del import RandomDel
from linkgame_builtin.attackers.single_link import SingleLink


@hookimpl
def linkgame_attackers() -> list[type[Attacker]]:
    return [
        Evade,
        Isolate,
        Optimal,
        Greedy,
        GreedyAct,
        ApproxLocal,
        GreedyCnd,
        SingleLink,
        GreedyKatz,
        LocalAct,
        GreedyBase,
        RandomDel,
    ]
