"""The `section` job: the properties and the ultimate moments of a midship section."""
