"""Policies: how a slot's rates, and what each user has had so far, become benefits."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from fastclique.radio import _checks
from fastclique.radio._checks import Floats
from fastclique.studies._slots import Ledger

Rule = Callable[[Floats, Floats], ArrayLike]

_WEIGHTS: dict[str, Callable[[Floats], Floats]] = {"fair": np.reciprocal, "sum-rate": np.ones_like}


class Policy:
    """A named policy or the user's rule, times the users' fixed weights, less for a handover."""

    def __init__(
        self, policy: str | Rule, weights: ArrayLike | None, penalty: float, users: int
    ) -> None:
        if not callable(policy) and not (isinstance(policy, str) and policy in _WEIGHTS):
            raise ValueError(
                f"policy is {policy!r}: choose 'fair' or 'sum-rate', or give a function."
            )
        self.name = name_of(policy)
        self._rule, self._penalty = policy, penalty
        self._fixed = _checked_weights(1.0 if weights is None else weights, users)

    def benefit(self, rates: Floats, ledger: Ledger) -> Floats:
        """(U, B, Z), for fixed powers. An association that is forbidden stays so."""
        if isinstance(self._rule, str):
            plain, weights = rates, self._of_users(rates, ledger.average)
        else:
            plain = np.where(np.isinf(rates), -np.inf, self._ask(self._rule, rates, ledger.average))
            weights = self._fixed
        if weights.all():
            benefit = plain * weights[:, None, None]
        else:
            benefit = np.multiply(
                plain, weights[:, None, None], plain.copy(), where=plain > -np.inf
            )
        if self._penalty:
            size = np.abs(benefit, out=np.zeros(benefit.shape), where=np.isfinite(benefit))
            benefit -= self._discounts(rates, ledger)[:, :, None] * size
        return benefit

    def weights(self, rates: Floats, ledger: Ledger) -> Floats:
        """For power control, which changes the rates: (U,), or with a penalty (U, B)."""
        weights = self._of_users(rates, ledger.average)
        if self._penalty:
            return weights[:, None] * np.maximum(1 - self._discounts(rates, ledger), 0)
        return weights

    def _discounts(self, rates: Floats, ledger: Ledger) -> Floats:
        last = ledger.station[:, None]
        return self._penalty * ((last >= 0) & (last != np.arange(rates.shape[1])))

    def _of_users(self, rates: Floats, average: Floats) -> Floats:
        if isinstance(self._rule, str):
            return _WEIGHTS[self._rule](average) * self._fixed
        benefit, most = self._ask(self._rule, rates, average), rates.max(axis=(1, 2))
        _checks.require("The policy's result", benefit, np.isfinite(benefit), "finite")
        weights = np.divide(benefit.max(axis=(1, 2)), most, out=np.zeros(len(most)), where=most > 0)
        slack = 1e-6 * (weights * most)[:, None, None]
        if not (np.abs(benefit - rates * weights[:, None, None]) <= slack).all():
            raise ValueError(
                "With power control, a policy must return rates * weight[:, None, None], with one "
                "weight, not negative, for each user: the rates themselves depend on the powers."
            )
        return weights * self._fixed

    @staticmethod
    def _ask(rule: Rule, rates: Floats, average: Floats) -> Floats:
        """The user's function sees copies, with a rate of zero where one is forbidden."""
        benefit = _checks.numbers("The policy's result", rule(rates.clip(min=0), average.copy()))
        if benefit.shape != rates.shape:
            raise ValueError(
                f"The policy returned shape {benefit.shape}: it must match the rates, "
                f"{rates.shape}. To weigh each user, use weight[:, None, None]."
            )
        return benefit


def name_of(choice: object) -> str:
    """A name as it is, or a function's own."""
    return choice if isinstance(choice, str) else getattr(choice, "__name__", type(choice).__name__)


def _checked_weights(weights: ArrayLike, users: int) -> Floats:
    given = _checks.numbers("weights", weights)
    if given.shape not in ((), (users,)):
        raise ValueError(f"weights has shape {given.shape}: give one for each of {users} users.")
    _checks.require("weights", given, np.isfinite(given) & (given >= 0), "finite and not negative")
    return np.broadcast_to(given, users).copy()
