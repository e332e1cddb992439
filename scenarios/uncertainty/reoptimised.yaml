description: NICE optima for 50 illustrative draws of climate sensitivity and ξ
model: nice2015
sweep:
  # Illustrative: these distributions show the method, and are estimates of nothing.
  distributions:
    climate.sensitivity: {kind: lognormal, median: 3.2, sigma: 0.3, low: 1, high: 10}
    distribution.damage_elasticity: {kind: uniform, low: 0, high: 1}
  draws: 50
