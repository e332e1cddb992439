description: Optimal abatement and savings
model: dice2013r
