description: Optimal abatement and savings
model: dice2016r2
