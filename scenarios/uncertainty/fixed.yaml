description: The optimum of NICE at its defaults, simulated in 1,000 illustrative draws
extends: uncertainty/reoptimised
sweep:
  draws: 1000
  policy: fixed
