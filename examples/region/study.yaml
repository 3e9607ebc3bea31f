# An invented region of 3 GW, with wind in the north, the capital in the south, and a coal plant that closes in 2032.
# The grid must withstand the loss of any one line, and nobody knows yet which of three futures will come.
format: 2
name: Arden
currency: EUR

# Markets clear, and assets are built, in five of the twenty years. Each stands for those up to the next.
base_year: 2026
years: 20
modelled_years: [2026, 2029, 2033, 2037, 2041]
discount_rate: 4%

# After an outage, the other lines may carry a fifth more than their rating.
security: n-1
emergency_factor: 1.2

# What is built before this year is built in every scenario of scenarios.csv. From then on, each goes its own way.
scenarios_known_from: 2033
objective: expected

# Per MWh. The penalty is what a feeder pays for straying from its nomination, and so stands for balancing energy.
value_of_lost_load: 8000
imbalance_penalty: 160
# Per MVArh that a feeder imports, and per tonne.
reactive_price: 2
co2_price: 80

# Yearly rates by group. An empty cell of scenarios.csv leaves these.
growth:
  fixed_demand: 0.8%
  local_fixed_demand: 0.8%
  onshore_wind: 2%
  offshore_wind: 2%
  solar: 4%
  rooftop_solar: 4%
