description: No carbon price; damage proportional to income (ξ = 1)
model: nice2015
distribution:
  damage_elasticity: 1
policy:
  kind: none
