"""What the stars do to their cloud, and what that means for observed clusters."""
