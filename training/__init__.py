"""What makes `vision/tip_network.npz`. It is not installed with Beachmark."""
