description: Nordhaus's baseline, with a low cap on the carbon price
model: dice2023
policy:
  kind: baseline
