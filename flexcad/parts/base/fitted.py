"""A part whose network is a physical model, times a remainder that is fitted for its whole family."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from ...geometry.snapping import snap_tolerance
from ...mechanics.correction import Couplings, corrected
from ...mechanics.load_case import LoadCase
from ...mechanics.network import Network
from ...mechanics.remainder import remainder
from .traits import BeamModel, Filleted

_SINGULARITY = 0.456  # the power of the stress toward a square inside corner (Williams, 1952)


class FittedPart(BeamModel, Filleted):
    couplings: ClassVar[Couplings] = ()  # that the remainder corrects, beside the direct compliances

    @abstractmethod
    def physical(self) -> Network:
        """Before the remainder."""

    @abstractmethod
    def ratios(self, network: Network) -> list[float]:
        """What the remainder is fitted in. `network` is the physical one."""

    @property
    def fit_weight(self) -> float:
        """Below 1 beyond the fit, toward a limit in which the physical model is exact."""
        return 1.0

    @property
    @abstractmethod
    def least_fillet(self) -> float:
        """The smallest radius of the fit, apart from none."""

    @property
    @abstractmethod
    def thinnest(self) -> float: ...

    def _derive(self) -> None:
        super()._derive()
        if getattr(self, self.fillet_key) <= snap_tolerance(self.thinnest):
            self.__dict__[self.fillet_key] = 0.0

    @cached_property
    def network(self) -> Network:
        physical = self.physical()
        factors = remainder(self.part).factors(self.ratios(physical)) ** self.fit_weight
        network, concentration = corrected(physical, factors[:-1], self.couplings), factors[-1]
        if 0 < (fillet := getattr(self, self.fillet_key)) < self.least_fillet:
            # Below its radii the fit would fall toward a sharp corner's nominal stress, where the real one rises.
            blunter = self.with_arrays({self.fillet_key: self.least_fillet})  # unchecked: it may have no room
            stress = self._peak_stress(blunter.network) * (self.least_fillet / fillet) ** _SINGULARITY
            concentration = stress / self._peak_stress(network)
        return replace(network, cells=replace(network.cells, concentration=network.cells.concentration * concentration))

    def _peak_stress(self, network: Network) -> float:
        """For a unit of any working motion."""
        driven = [network.compliance.equilibrium(LoadCase.driving(motion)) for motion in self.motions]
        return max(network.peak_stress(each.loads) for each in driven)
