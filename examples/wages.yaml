# yaml-language-server: $schema=../packages/dpboot/study.schema.json
title: Men's weekly wages in March 1988
source: cps1988.csv
privacy: { epsilon: 1, delta: 1e-6 }
missing: exclude

derive:
  highPay: wage >= 750

columns:
  wage: { bounds: [0, 2500], sd: 400 } # sd is a guess, which only plan uses
  education: [0, 18]
  region: { levels: [northeast, midwest, south, west] }

questions:
  - { name: Median wage, statistic: median, column: wage, by: region }
  - name: Wages of full-time workers
    statistic: quantiles
    column: wage
    probabilities: [0.1, 0.25, 0.5, 0.75, 0.9]
    where: not parttime
  - name: Mean wage outside and inside cities
    statistic: mean
    column: wage
    by: smsa
    groups: ['no', 'yes']
    compare: difference
  - { name: Earning $750 or more, statistic: proportion, column: highPay }
  - { name: Where they live, statistic: shares, column: region }
  - name: Wage by schooling and region
    statistic: linearRegression
    outcome: wage
    features: [education, region]
    cap: auto
    share: 4
