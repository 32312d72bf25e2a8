"""Electron-impact reactions of the RF discharge. docs/models/rf-ion.md gives the origin of every number."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from workbench.physics.thrusters.gases import GASES, Gas

Rate = Callable[[np.ndarray], np.ndarray]  # m³/s against the electron temperature in eV
ION_RECOMBINATION_M3_S = 9.311e-15  # I⁻ + I⁺ → 2I
CHARGE_EXCHANGE_M3_S = 1.22e-13  # I⁻ + I₂⁺ → I + I₂


@dataclass(frozen=True)
class Reaction:
    rate: Rate
    energy_eV: float = 0.0


@dataclass(frozen=True)
class Chemistry:
    """The reactions are "ionise", "excite" and "scatter" for the atom; those of a molecule end in 2."""

    gas: Gas
    conductivity_W_mK: float
    reactions: Mapping[str, Reaction]
    fitted_eV: tuple[float, float]  # the temperatures for which the rates were fitted

    @property
    def molecular(self) -> bool:
        return self.gas.atoms == 2


def _fit(a: float, b: float, c: float, d: float = 0.0, cubic: float = 0.0) -> Rate:
    """K = a·Te^b·exp(−c/Te + d·ln²Te + cubic·ln³Te)."""

    def rate(te_eV: np.ndarray) -> np.ndarray:
        log = np.log(te_eV)
        return a * np.exp(log * (b + log * (d + cubic * log)) - c / te_eV)

    return rate


def _xenon_ionisation(te_eV: np.ndarray) -> np.ndarray:
    bracket = (10.356 + 0.643 * te_eV - 0.0368 * te_eV**2) * np.exp(-12.127 / te_eV) - 1.031e-4 * te_eV**2
    return 3.365e-15 * np.sqrt(te_eV) * np.maximum(bracket, 1e-9)  # the fit turns negative near 1.07 eV


_IODINE = {
    "ionise": Reaction(_fit(3.233e-14, 0.6131, 12.0331, 0.0024), 10.451),
    "excite": Reaction(_fit(1.414e-16, 3.9446, -3.2171, -0.7443), 0.9426),
    "scatter": Reaction(_fit(1.719e-13, 1.1058, 0.4055, -0.2472)),
    "ionise2": Reaction(_fit(5.633e-15, 1.9828, 8.4832, -0.2241), 9.307),
    "split_ionise2": Reaction(_fit(3.432e-15, 0.9445, 10.787, -0.0446), 10.874),
    "split2": Reaction(_fit(9.28e-14, -1.6614, 4.012, 0.0415), 1.565),
    "attach2": Reaction(_fit(9.424e-16, -0.7447, 0.944, -0.1342)),
    "scatter2": Reaction(_fit(3.406e-13, 0.8863, 0.4009, -0.4102)),
}
_XENON = {
    "ionise": Reaction(_xenon_ionisation, 12.127),
    "excite": Reaction(_fit(1.2921e-13, 0, 11.6), 11.6),
    "scatter": Reaction(_fit(3e-13, 0, 0)),
}
_KRYPTON = {
    "ionise": Reaction(_fit(7.03e-15, 1.4704, 12.8836, -0.1692), 14.0),
    "excite": Reaction(_fit(3.942e-16, 3.1278, 5.6318, -0.5264), 9.99),
    "scatter": Reaction(_fit(3.471e-13, 0.4302, 2.5538, -0.0759)),
}
_ARGON = {
    "ionise": Reaction(_fit(2.34e-14, 0.59, 17.44), 15.76),
    "excite": Reaction(_fit(2.48e-14, 0.33, 12.78), 12.14),
    "scatter": Reaction(_fit(2.336e-14, 1.609, 0, 0.0618, -0.1171)),
}
CHEMISTRIES = {
    "iodine": Chemistry(GASES["iodine"], 0.0039, _IODINE, (1.5, 10)),
    "xenon": Chemistry(GASES["xenon"], 0.0057, _XENON, (1.5, 15)),  # none is stated; this is the model's own range
    "krypton": Chemistry(GASES["krypton"], 0.0094, _KRYPTON, (2, 15)),
    "argon": Chemistry(GASES["argon"], 0.0177, _ARGON, (1, 7)),
}
