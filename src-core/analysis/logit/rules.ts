/** The rules of the example of a merger of brands. Prices start where they were observed, and are averaged at fixed weights. */
export function logitRules(isNested: boolean): string[] {
  const demand = isNested
    ? [
        'let appeal[j in products] = exp((j.quality - sensitivity*price[j])/(1 - nesting))',
        'let nestAppeal[g in products.nest] = sum(appeal[j] for j in products if j.nest = g)',
        'let choices = 1 + sum(nestAppeal[g]^(1 - nesting) for g in products.nest)',
      ]
    : [
        'let appeal[j in products] = exp(j.quality - sensitivity*price[j])',
        'let choices = 1 + sum(appeal[j] for j in products)',
      ];
  return [
    'let averagePrice = sum(price[j]*j.weight for j in products)/sum(j.weight for j in products)  # Average price',
    'let consumerSurplus = buyers*log(choices)/sensitivity  # Consumer surplus',
    'let totalProfit = sum(profit[o] for o in products.owner)  # Total profit',
    '',
    '# Buying nothing has an appeal of 1.',
    ...demand,
    '',
    'player Firm[o in products.owner]',
    '  choose price[j in products if j.owner = o] >= 0, start j.start  # Price',
    '  maximize profit[o]',
    '',
    `let share[j in products] = 100*appeal[j]${isNested ? '/nestAppeal[j.nest]^nesting' : ''}/choices  # Share of buyers (%)`,
    'let markup[j in products] = price[j] - (1 - j.saving)*j.cost  # Markup',
    'let profit[o in products.owner] = buyers*sum(markup[j]*share[j]/100 for j in products if j.owner = o)  # Profit',
  ];
}
