description: Anthoff and Emmerling's central case on FUND, with inequality between regions only
model: fund39
welfare:
  regional_inequality_aversion: 0.7
scc:
  reference_region: USA
  conventions: anthoff2019
