description: Optimal world price with warming of at most 2 °C
model: rice2010
policy:
  max_temperature: 2
