"""Results pickled by release 1 look for their medium's class here."""

from cloudmodel.montecarlo.sphere import Sphere as Medium

__all__ = ["Medium"]
