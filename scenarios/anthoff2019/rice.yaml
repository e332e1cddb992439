description: Anthoff and Emmerling's central case on RICE, with inequality between regions only
extends: rice2010/baseline
welfare:
  regional_inequality_aversion: 0.7
  weights: population
scc:
  method: equity_weighted
  reference_region: USA
  conventions: anthoff2019
