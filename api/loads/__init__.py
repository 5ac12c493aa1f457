"""The use cases for service loads and multiaxial stress."""
