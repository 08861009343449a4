"""Iterated greedy and beam search for permutation flow shops: with or without buffers, once through or cyclic."""
