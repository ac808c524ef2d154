"""The conformance kit: check that a predictor or an attacker follows the interface."""

from linkgame.testing.findings import Finding
from linkgame.testing.kit import check, run_checks

__all__ = ["Finding", "check", "run_checks"]
