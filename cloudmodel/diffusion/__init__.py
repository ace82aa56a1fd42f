"""What the series and the fit share: the parameters and limits of the paper's diffusion theory."""
