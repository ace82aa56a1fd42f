"""Lyα transfer with the true line profile and redistribution, in any spherical cloud.

docs/solver.md derives the method. The modules, in the order in which a solution uses them:

    mesh, zones, frequencies      where cells and bins are needed, and the gas on them
    redistribution, beam, grid    scattering, the unscattered light, and all fixed coefficients
    closure, moments, sweep       the moment equations and their direct solution
    rays, ray_iteration           transfer along rays, for flows that moments cannot describe
    survey, solver                the refinement of the grids
    outputs, clouds, interface    spectra and profiles, turbulence, and the public functions
"""

from cloudmodel.transfer.interface import profiles, solve, spectrum

__all__ = ["profiles", "solve", "spectrum"]
