description: The one NICE price path that is best over 20 illustrative draws
extends: uncertainty/reoptimised
policy:
  kind: robust
sweep:
  draws: 20
  policy: fixed  # a sweep shows the robust policy in each of its draws
