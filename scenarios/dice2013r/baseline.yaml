description: Nordhaus's baseline, with a low cap on the carbon price
model: dice2013r
policy:
  kind: baseline
