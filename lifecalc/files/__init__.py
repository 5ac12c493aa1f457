"""Reading files as people save them: text, TOML settings and tables."""
