"""What has become of a photon."""

# DESTROYED is by p_d or in an H₂ line, and ABSORBED is by the continuum.
IN_FLIGHT, ESCAPED, DESTROYED, ABSORBED = range(4)
