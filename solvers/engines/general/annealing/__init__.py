"""Simulated annealing on a plan of the compiled shop, with moves on the critical chains of what costs most.

A solution is a `Plan`, which is always free of deadlock. It may miss a pin or a `by`, at a price. A move is a few
wishes (`solvers.shop.moving`), costs the retiming of what it reaches, and is given up as soon as it cannot pay.
The moves follow Nowicki and Smutnicki (1996), Balas and Vazacopoulos (1998) and Kuhpfahl and Bierwirth (2016) for
single operations, and Subramanian, Battarra and Potts (2014) for runs of them.
"""
