description: Optimal abatement and savings
model: dice2023
