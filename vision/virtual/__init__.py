"""The virtual camera, and the surface and crack that it draws."""
