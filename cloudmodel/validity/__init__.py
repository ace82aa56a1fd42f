"""Where the methods and the atomic data hold, and the warnings beyond that."""
