"""Write release_2/objects.pickle: one of each object that users of that release could store.

It has to be run with the code of release 2 (commit 74bc1bf), from the root of that checkout:

    python - path/to/objects.pickle < make_release_2_pickle.py
"""

import pickle
import sys
from pathlib import Path

from cloudmodel import Cloud, Profile, Stars, explain, series

cloud = Cloud(column_HI=1e22, temperature=100, dust_to_gas=0.01)
objects = {
    "cloud": cloud,
    "clouds": Cloud(column_HI=[1e19, 1e20], temperature=100, cavity=0.5),
    "profile": Profile(radius=[0.5, 1], density_HI=10, temperature=100),
    "stars": Stars(bound_efficiency=0.2),
    "explanation": explain(cloud, "fit"),
    "solution": series.solve(cloud),
    "spectrum": series.spectrum(cloud, x=[-100, 100]),
    "profiles": series.profiles(cloud, radius=[0.5, 1]),
}
if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(pickle.dumps(objects, protocol=4))
