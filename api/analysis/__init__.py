"""What is worked out after the tests: crack growth, S-N fits and campaigns."""
