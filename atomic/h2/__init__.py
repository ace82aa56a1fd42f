"""H₂: its level populations in and out of LTE, and its lines beside Lyα."""

from atomic.plumbing.resources import resource

TERM_CONSTANTS = resource("data/h2/term_constants.ecsv")
LINES = resource("data/h2/lines.ecsv")
DEPARTURES = resource("data/h2/populations.ecsv")
