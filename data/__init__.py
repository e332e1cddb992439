"""The built-in parameter tables, one folder a model."""
