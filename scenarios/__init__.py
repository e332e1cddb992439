"""The built-in scenarios, one folder a paper or model."""
