"""Check every trial for errors and for lack of memory, before any round is played."""

from linkgame.board.setup import Board, set_up
from linkgame.errors import InputError
from linkgame.memory import fits, require_memory
from linkgame.players.predictor import Predictor
from linkgame.ranking.routes import sample_size
from linkgame.scenario.messages import located
from linkgame.scenario.resolved import Scenario

_MOST_TRIALS = 1_000_000
_BYTES_PER_SAMPLED_PAIR = 100
_BYTES_PER_ROUND = 20_000
_BYTES_PER_TARGET_IN_A_ROUND = 2_000


def check_size(scenario: Scenario) -> None:
    """Refuse a study whose results would not fit in memory, before its tasks are listed."""
    play = scenario.tables.play
    if play.trials > _MOST_TRIALS:
        raise InputError(f"play.trials: the limit is {_MOST_TRIALS:,}, not {play.trials:,}.")
    # Some attackers are skipped, so count only one for each predictor.
    rounds = play.trials * len(play.budgets) * len(scenario.predictors)
    drawn = min(scenario.tables.targets.random or 0, len(scenario.network.labels))
    targets = len(scenario.targets[0]) if scenario.targets else drawn
    require_memory(
        rounds * (_BYTES_PER_ROUND + targets * _BYTES_PER_TARGET_IN_A_ROUND),
        f"Recording {rounds:,} or more rounds of {targets:,} targets",
        "Play fewer trials, budgets or targets.",
    )


def preflight(scenario: Scenario, jobs: int) -> Board:
    """Check all trials, and return the first board so that it need not be set up twice."""
    first = _checked_board(scenario, 0, jobs)
    for trial in range(1, scenario.tables.play.trials):
        with located(f"trial {trial}"):
            _checked_board(scenario, trial, jobs)
    return first


def _checked_board(scenario: Scenario, trial: int, jobs: int) -> Board:
    board = set_up(scenario, trial)
    for spec in scenario.predictors:
        if isinstance(spec.made, Predictor):
            with located(f"play.predictors, {spec.label}"):
                _check(spec.made, scenario, board, jobs)
    return board


def _check(predictor: Predictor, scenario: Scenario, board: Board, jobs: int) -> None:
    play, graph, candidates = scenario.tables.play, board.observed, board.negatives
    try:
        predictor.validate(graph)
        exact_bytes = 0 if board.listed else predictor.exact_ranking_bytes(graph)
        # Choosing between an exact and a sampled ranking can be slow, so skip it if both fit.
        if fits(jobs * max(exact_bytes, (play.sample or 0) * _BYTES_PER_SAMPLED_PAIR)):
            return
        size = sample_size(predictor, graph, candidates, play.ranking, play.sample)
    except InputError:
        raise
    except (Exception, SystemExit):
        return  # The player is at fault. Only its own rounds will fail.
    way_out = "Lower sample" if size else 'Set ranking = "sampled" under [play]'
    require_memory(
        jobs * (size * _BYTES_PER_SAMPLED_PAIR if size else exact_bytes),
        f"ranking {size or len(candidates):,} pairs" + f" in each of {jobs} jobs" * (jobs > 1),
        way_out + ", or use fewer --jobs" * (jobs > 1) + ".",
    )
