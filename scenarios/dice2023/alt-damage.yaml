description: Optimal with higher damages (a2 = 0.01)
model: dice2023
parameters:
  a2: 0.01
