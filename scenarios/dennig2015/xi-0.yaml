description: Optimal price; damage independent of income (ξ = 0)
model: nice2015
distribution:
  damage_elasticity: 0
damages:
  function: with_slr
  # The published prices are optimal without sea-level damages, and are then applied with them.
  seen_by_planner: without_slr
