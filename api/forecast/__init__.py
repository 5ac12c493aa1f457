"""What a prediction is made of, and the use cases that serve it."""
