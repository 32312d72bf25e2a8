"""The gases that plasma thrusters run on, and the constants of their particles (CODATA 2018)."""

import math
from dataclasses import dataclass

CHARGE_C = 1.602176634e-19
ELECTRON_KG = 9.1093837015e-31
ATOMIC_MASS_KG = 1.66053906660e-27
BOLTZMANN_J_K = 1.380649e-23
_STANDARD_LITRES_PER_MOLE = 22.41397  # an ideal gas at 0 °C and 1 atm


@dataclass(frozen=True)
class Gas:
    mass_u: float  # of one atom
    ionisation_eV: float  # of the atom
    atoms: int = 1  # in each particle that is fed

    @property
    def mass_kg(self) -> float:
        return self.mass_u * ATOMIC_MASS_KG

    @property
    def sccm_mg_s(self) -> float:
        """The mass flow of one standard cubic centimetre a minute."""
        return self.atoms * self.mass_u / (60 * _STANDARD_LITRES_PER_MOLE)


GASES = {
    "iodine": Gas(126.9, 10.451, atoms=2),
    "xenon": Gas(131.293, 12.127),
    "krypton": Gas(83.798, 14.0),
    "argon": Gas(39.948, 15.76),
}
XENON = GASES["xenon"]


def utilisation_from_xenon(utilisation: float, gas: Gas) -> float:
    """The ionised share is 1 − exp(−L/λ). The free path λ grows with the atoms' thermal speed, as 1/√M."""
    return 1 - (1 - utilisation) ** math.sqrt(gas.mass_u / XENON.mass_u)
