"""From a cloud to its Lyα force multiplier, and on to the limit on bound star clusters."""

from atomic.errors import InputError, ValidityWarning
from cloudmodel.cloud import Cloud
from cloudmodel.multiplier import absorption_depth, destruction_probability, force_multiplier
from cloudmodel.profile import Profile

__all__ = [
    "Cloud",
    "InputError",
    "Profile",
    "ValidityWarning",
    "absorption_depth",
    "destruction_probability",
    "force_multiplier",
]
