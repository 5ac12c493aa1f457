"""Transport: lines of text to and from a rig, whatever they mean."""
