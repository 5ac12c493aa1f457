"""The controller: the state machine that runs a plan on a rig."""
