description: One income group a region, with Stern's discounting (ρ = 0.1%, η = 1)
model: nice2015
welfare:
  time_preference: 0.001
  inequality_aversion: 1
distribution:
  groups: 1
damages:
  function: with_slr
  # The published prices are optimal without sea-level damages, and are then applied with them.
  seen_by_planner: without_slr
