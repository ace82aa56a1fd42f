"""The fields of a ``StarFormingCloud``, which its flags, columns and config keys follow."""

from dataclasses import replace

from atomic.plumbing.quantities import Field
from cloudmodel.gas.cloud import FIELDS
from cloudmodel.gas.from_mass import MASS_FIELDS

STAR_FORMING_FIELDS = {
    entry.name: entry
    for entry in (
        replace(MASS_FIELDS["mass"], help="Mass of the cloud before stars form"),
        replace(MASS_FIELDS["radius"], help="Radius of the cloud"),
        replace(MASS_FIELDS["metallicity"], help="Z/Zsun"),
        replace(FIELDS["dust_to_gas"], help="In solar units; by default the metallicity"),
        Field("dust_survival", maximum=1, help="Share of the dust that survives in ionised gas"),
        replace(FIELDS["temperature"], help="Temperature of the neutral gas"),
        Field("hii_temperature", "K", 3e3, 4e4, help="Temperature of the ionised gas"),
        FIELDS["mach"],
        FIELDS["driving"],
        replace(FIELDS["open_fraction"], maximum=0.99),
        FIELDS["redshift"],
    )
}
