description: One income group a region, with Nordhaus's discounting (ρ = 1.5%, η = 2)
model: nice2015
distribution:
  groups: 1
damages:
  function: with_slr
  # The published prices are optimal without sea-level damages, and are then applied with them.
  seen_by_planner: without_slr
