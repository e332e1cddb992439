description: Nordhaus's baseline, with next to no price until 2255 and full abatement after
model: rice2010
policy:
  kind: given
  unit: usd_per_tc
  prices: {2005: 0.001, 2255: 0.001, 2265: 1200}
