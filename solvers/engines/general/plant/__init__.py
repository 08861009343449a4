"""`plant`, the general engine: any shop that the problem format can describe, from 20 operations to 200,000.

What wins at 60 operations loses at 60,000, so it has several searches on the one compiled shop: tuning the simulation
of `dispatch`, ordering whole lots (`lot_order`), packing, annealing, planning the bottlenecks first, and populations.
"""
