/** The figures of a whole network, with their labels and kinds of unit. */
export const TOTALS = [
  ['price', 'Average price', 'price'],
  ['quantity', 'Total output', 'quantity'],
  ['consumerSurplus', 'Consumer surplus', 'money'],
  ['producerSurplus', 'Producer surplus', 'money'],
  ['taxRevenue', 'Tax revenue', 'money'],
  ['tariffRevenue', 'Tariff revenue', 'money'],
  ['rentRevenue', 'Rents on full routes', 'money'],
  ['welfare', 'Welfare', 'money'],
  ['transportCost', 'Transport costs', 'money'],
] as const;
