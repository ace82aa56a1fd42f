"""What `lyafeedback run multiplier_table` uses to fit the networks, and to measure them."""
