# yaml-language-server: $schema=../packages/dpboot/study.schema.json
title: The new checkout against the old
source: events.csv
privacy: { epsilon: 2, delta: 1e-6 }

# The log has a row for each visit. This makes the user the unit of privacy and of sampling.
person: user
derive:
  allClicks: sum(clicks)
  allViews: sum(views)
  allSpend: sum(spend)
  bought: any(spend > 0)

# Bounds are for one user's total.
columns:
  allClicks: [0, 15]
  allViews: [0, 40]
  allSpend: [0, 80]
  arm: { levels: [old, new] }

questions:
  - name: Clicks per view
    statistic: ratio
    numerator: allClicks
    denominator: allViews
    by: arm
    compare: relative
    share: 3
  - { name: Bought anything, statistic: proportion, column: bought, by: arm, compare: difference }
  - { name: Spend per user, statistic: mean, column: allSpend, by: arm, compare: difference }
  - { name: Users in each arm, statistic: shares, column: arm, share: 0.5 }
