"""What the user asks for: typed settings and the sample sheet."""
