"""What a user describes: a cloud, or a radial profile."""
