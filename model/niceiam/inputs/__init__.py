"""Tables to typed calibrations."""
