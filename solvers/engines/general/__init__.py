"""The general engine, for every shop rule. Its searches all change a plan of the compiled shop, `solvers.shop`."""
