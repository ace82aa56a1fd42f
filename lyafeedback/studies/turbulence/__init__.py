"""The model of turbulence beside the 3-D runs on which it is calibrated."""
