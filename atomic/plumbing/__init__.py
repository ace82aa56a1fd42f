"""What the physics stands on: checked inputs, compilation, content hashes and shipped files."""

import time

# This package is imported along with the first of our modules that holds a constant or a formula.
IMPORTED_AT = time.time()
