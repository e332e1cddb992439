description: No carbon price; damage independent of income (ξ = 0)
model: nice2015
distribution:
  damage_elasticity: 0
policy:
  kind: none
