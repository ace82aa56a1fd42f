"""What all figures share. A figure draws one table, and computes nothing."""
