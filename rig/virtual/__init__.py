"""The virtual rig: a simulated machine and specimen behind real command interpreters."""
