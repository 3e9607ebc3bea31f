# Every key, table and column of format 2, each with a value other than its default.
format: 2
name: Everything
currency: EUR
years: 5
discount_rate: 5%
value_of_lost_load: 4000
imbalance_penalty: 40
reactive_price: 2
base_mva: 50
unbuilt_lines: tied
local_physics: relaxed
max_angle_rad: 1.5
reference_bus: North
base_year: 2026
modelled_years: [2026, 2028, 2030]
co2_price: [10, 20, 30, 40, 50]
budget: 90000000
security: n-1
emergency_factor: 1.2
splitting_outages: survive
objective: weighted-regret
risk_weight: 0.3
tail_share: 25%
scenarios_known_from: 2030
surplus_share: 0.5
market_order: local-first
coordinates: degrees
growth:
  fixed_demand: 2%
  local_fixed_demand: 1%
scale:
  wind: [1, 1.1, 1.2, 1.3, 1.4]
price_growth:
  generation: 3%
price_scale:
  generation: 1.5
cost_scale:
  line: 1.3
  storage: 0.8
