"""What the physics stands on: checked inputs, compilation, content hashes and shipped files."""
